package dev.tidemark.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds one field in whole records, for a job that asks for it by name. It is for one thread. */
final class NamedField {
  private static final int MOST_KEPT = 256;
  private static final ThreadLocal<Map<String, NamedField>> KEPT =
      ThreadLocal.withInitial(HashMap::new);

  private final FieldPaths paths = new FieldPaths();
  private final JsonScanner scanner = new JsonScanner(paths);
  private final int slot;
  private final int column;

  private NamedField(String name) {
    slot = paths.slot(List.of(name, FieldPaths.PROPERTIES + name.strip()));
    column = FieldPaths.columnNumber(name) - 1;
  }

  static NamedField of(String name) {
    Map<String, NamedField> kept = KEPT.get();
    if (kept.size() == MOST_KEPT) {
      kept.clear();
    }
    return kept.computeIfAbsent(name, NamedField::new);
  }

  @Nullable Value in(byte[] json) {
    scanner.scan(json, 0, json.length);
    return found(() -> json);
  }

  @Nullable Value in(Value.Struct record) {
    paths.fill(record);
    return found(record);
  }

  private @Nullable Value found(RecordText record) {
    Value value = paths.value(slot);
    if (value != null || column < 0) {
      return value instanceof Value.Utf8 view
          ? new Value.Utf8(view.bytes(), view.from(), view.to(), view.isNumber())
          : value;
    }
    List<Json.Member> members = Json.members(new String(record.json(), UTF_8));
    if (column >= members.size()) {
      return null;
    }
    Json.Member member = members.get(column);
    return !member.isString() && member.text().equals("null")
        ? Value.Text.EMPTY
        : new Value.Text(member.text(), false);
  }
}
