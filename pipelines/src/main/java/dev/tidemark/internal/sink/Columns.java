package dev.tidemark.internal.sink;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.Json;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What the lines of a chunk do not show about their fields.
 *
 * @param types those of the times and numbers
 * @param isRanking whether all rows of a window, of whatever key, make up one revision
 */
public record Columns(Map<String, ColumnType> types, boolean isRanking) {
  public static final Columns UNKNOWN = new Columns(Map.of(), false);

  public @Nullable ColumnType typeOf(Json.Member field) {
    return ColumnType.of(field, types.get(field.name()));
  }

  void write(ByteWriter out) {
    out.flag(isRanking).count(types.size());
    new TreeMap<>(types).forEach((name, type) -> out.text(name).text(type.name()));
  }

  static Columns read(ByteReader in) {
    boolean isRanking = in.flag();
    Map<String, ColumnType> types = new HashMap<>();
    for (int left = in.size(); left > 0; left--) {
      types.put(in.text(), ColumnType.valueOf(in.text()));
    }
    return new Columns(types, isRanking);
  }
}
