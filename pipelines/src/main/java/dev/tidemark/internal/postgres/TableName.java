package dev.tidemark.internal.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.sink.OutputName;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A table, named just as it was typed.
 *
 * @param schema null for the connection's own
 */
record TableName(@Nullable String schema, String table) implements Serializable {
  private static final int LONGEST_NAME = 63;

  static TableName parse(String text) {
    String[] parts = text.split("\\.", 2);
    if (!Arrays.stream(parts).allMatch(TableName::isValid)) {
      throw new BadInput(
          "--output-table takes TABLE or SCHEMA.TABLE, each of 1 to 63 bytes, but was '"
              + text
              + "'");
    }
    return new TableName(parts.length == 1 ? null : parts[0], parts[parts.length - 1]);
  }

  /** The server would cut a longer one short, perhaps to another's. */
  static boolean isValid(String name) {
    return !name.isEmpty() && name.indexOf('\0') < 0 && name.getBytes(UTF_8).length <= LONGEST_NAME;
  }

  static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** Side outputs lie beside the results. */
  TableName of(OutputName output) {
    return output.equals(OutputName.RESULTS)
        ? this
        : new TableName(schema, table + "_" + output.label());
  }

  String sql() {
    return (schema == null ? "" : quoted(schema) + ".") + quoted(table);
  }

  @Override
  public String toString() {
    return (schema == null ? "" : schema + ".") + table;
  }
}
