package dev.tidemark.internal.format.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.JsonLayout;
import dev.tidemark.internal.format.PlainRow;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.Words;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The rows of one delimited input as whole records: JSON objects whose values are strings. */
final class DelimitedRows {
  private final DelimitedFormat format;
  private final int required;

  /** Each column's name as it opens its JSON value, after what closes the value before. */
  private final byte[][] members;

  private final JsonLayout layout;

  private final Map<String, Integer> columnsByName = new ConcurrentHashMap<>();

  /** The first {@code required} columns are in every object. */
  DelimitedRows(DelimitedFormat format, int required) {
    this.format = format;
    this.required = required;
    members = new byte[format.columns().size()][];
    Set<String> taken = new HashSet<>();
    for (int i = 0; i < members.length; i++) {
      String column = format.columns().get(i);
      String name = column.isEmpty() ? String.valueOf(i + 1) : column;
      while (!taken.add(name)) {
        name += "_" + (i + 1);
      }
      String escaped = new String(JsonStringEncoder.getInstance().quoteAsString(name));
      members[i] = ((i == 0 ? "\"" : "\",\"") + escaped + "\":\"").getBytes(UTF_8);
    }
    layout = new JsonLayout((byte) format.delimiter(), Arrays.copyOf(members, required));
  }

  /** A bare row is {@link Cells#isBare}, with just the required cells. */
  RecordText of(byte[] row, DelimitedFormat its, boolean bare) {
    return bare && row.length >= Long.BYTES && Words.indexOfEscape(row, 0, row.length) == row.length
        ? new PlainRow(layout, row)
        : new Row(row, its);
  }

  private final class Row implements RecordText {
    private final byte[] row;
    private final DelimitedFormat its;

    Row(byte[] row, DelimitedFormat its) {
      this.row = row;
      this.its = its;
    }

    @Override
    public byte[] json() {
      Cells all = its.cells().split(row);
      int columns = Math.max(required, all.filled());
      ByteWriter json = new ByteWriter(layout.sizeOfJson(row));
      json.write('{');
      for (int i = 0; i < columns; i++) {
        json.write(members[i]);
        all.writeEscaped(i, json);
      }
      if (columns > 0) {
        json.write('"');
      }
      json.write('}');
      return json.finish();
    }

    @Override
    public @Nullable Value field(String name) {
      int column =
          columnsByName.computeIfAbsent(
              name, unused -> Selection.Field.of("it", name).columnIn(format.columns()));
      return column < 0
          ? RecordText.super.field(name)
          : its.cells().split(row).value(column, new Value.Utf8(row, 0, 0, false));
    }
  }
}
