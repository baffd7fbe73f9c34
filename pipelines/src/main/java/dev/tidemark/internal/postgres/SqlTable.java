package dev.tidemark.internal.postgres;

import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.sink.ColumnType;
import dev.tidemark.internal.sink.Columns;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The table of one output, which gets the columns that its rows need. Names are always quoted, and
 * values are parameters, which the server reads as the types of their columns.
 */
final class SqlTable {
  private static final String REVISION = "revision";
  private static final List<String> BOUNDS = List.of("window_start", "window_end");

  private final TableName name;

  /** Null until the table has been looked at. */
  private @Nullable Set<String> existing;

  SqlTable(TableName name) {
    this.name = name;
  }

  static boolean exists(Connection database, String sqlName) throws SQLException {
    return !strings(database, "SELECT 'yes' WHERE to_regclass(?) IS NOT NULL", sqlName).isEmpty();
  }

  void write(Connection database, List<String> lines, Columns columns) throws SQLException {
    List<List<Json.Member>> rows = lines.stream().map(Json::members).toList();
    Set<String> present = ensureColumns(database, rows, columns);
    Batches inserts = new Batches();
    Batches deletes = new Batches();
    for (List<Json.Member> row : rows) {
      List<Json.Member> stored =
          row.stream().filter(field -> present.contains(field.name())).toList();
      inserts.add(insertOf(stored), stored);
      addReplacement(row, columns, deletes);
    }
    // Before, for a table with a key of its own; after, for a revision among these very rows.
    deletes.run(database);
    inserts.run(database);
    deletes.run(database);
  }

  private String insertOf(List<Json.Member> row) {
    return "INSERT INTO "
        + name.sql()
        + (row.isEmpty()
            ? " DEFAULT VALUES"
            : row.stream()
                    .map(field -> TableName.quoted(field.name()))
                    .collect(Collectors.joining(", ", " (", ")"))
                + " VALUES ("
                + String.join(", ", Collections.nCopies(row.size(), "?"))
                + ")");
  }

  /** Deletes the lower revisions of the row's window. */
  private void addReplacement(List<Json.Member> row, Columns columns, Batches deletes) {
    Json.Member revision =
        row.stream().filter(field -> field.name().equals(REVISION)).findFirst().orElse(null);
    if (revision == null || revision.isString() || !revision.text().matches("[1-9]\\d*")) {
      return;
    }
    List<Json.Member> window = windowOf(row, columns);
    if (!window.isEmpty()) {
      deletes.add(
          window.stream()
              .map(field -> TableName.quoted(field.name()) + (field.isNull() ? " IS NULL" : " = ?"))
              .collect(
                  Collectors.joining(
                      " AND ", "DELETE FROM " + name.sql() + " WHERE ", " AND revision < ?")),
          Stream.concat(window.stream().filter(field -> !field.isNull()), Stream.of(revision))
              .toList());
    }
  }

  /** The bounds, and as the key the fields before them or else {@code key}; none if it has none. */
  private static List<Json.Member> windowOf(List<Json.Member> row, Columns columns) {
    List<Json.Member> bounds = row.stream().filter(field -> BOUNDS.contains(field.name())).toList();
    List<Json.Member> key =
        row.stream()
            .takeWhile(field -> !BOUNDS.contains(field.name()))
            .filter(field -> !field.name().equals(REVISION))
            .toList();
    key = key.isEmpty() ? row.stream().filter(field -> field.name().equals("key")).toList() : key;
    if (bounds.isEmpty() || (key.isEmpty() && !columns.isRanking())) {
      return List.of();
    }
    return columns.isRanking() ? bounds : Stream.concat(bounds.stream(), key.stream()).toList();
  }

  /** A field that has only been null, and whose type is not known, gets its column later. */
  private Set<String> ensureColumns(
      Connection database, List<List<Json.Member>> rows, Columns columns) throws SQLException {
    boolean isNew = existing == null && !exists(database, name.sql());
    if (existing == null) {
      existing =
          new HashSet<>(
              strings(
                  database,
                  "SELECT attname FROM pg_attribute WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped",
                  name.sql()));
    }
    Map<String, ColumnType> missing = new LinkedHashMap<>();
    for (List<Json.Member> row : rows) {
      for (Json.Member field : row) {
        ColumnType type = existing.contains(field.name()) ? null : columns.typeOf(field);
        if (type != null && !TableName.isValid(field.name())) {
          throw new SQLException(
              "a column cannot be named " + Unreadable.quote(field.name()), "22023");
        } else if (type != null) {
          missing.merge(field.name(), type, ColumnType::with);
        }
      }
    }
    List<String> definitions = new ArrayList<>();
    missing.forEach(
        (column, type) -> definitions.add(TableName.quoted(column) + " " + sqlOf(type)));
    if (isNew) {
      execute(database, "CREATE TABLE " + name.sql() + " (" + String.join(", ", definitions) + ")");
      List<String> window =
          windowOf(rows.get(0), columns).stream()
              .map(Json.Member::name)
              .filter(missing::containsKey)
              .map(TableName::quoted)
              .toList();
      if (missing.containsKey(REVISION) && !window.isEmpty()) {
        execute(database, "CREATE INDEX ON " + name.sql() + " (" + String.join(", ", window) + ")");
      }
    } else if (!missing.isEmpty()) {
      execute(
          database,
          "ALTER TABLE " + name.sql() + " ADD COLUMN " + String.join(", ADD COLUMN ", definitions));
    }
    existing.addAll(missing.keySet());
    return existing;
  }

  private static String sqlOf(ColumnType type) {
    return switch (type) {
      case BOOLEAN -> "boolean";
      case INTEGER -> "bigint";
      case DECIMAL -> "numeric";
      case DOUBLE -> "double precision";
      case TIMESTAMP -> "timestamptz";
      case DATE -> "date";
      case TEXT -> "text";
      case JSON -> "jsonb";
    };
  }

  private static void execute(Connection database, String sql) throws SQLException {
    try (Statement statement = database.createStatement()) {
      statement.setEscapeProcessing(false);
      statement.execute(sql);
    }
  }

  private static List<String> strings(Connection database, String sql, String parameter)
      throws SQLException {
    try (PreparedStatement query = database.prepareStatement(sql)) {
      query.setString(1, parameter);
      List<String> found = new ArrayList<>();
      try (ResultSet rows = query.executeQuery()) {
        while (rows.next()) {
          found.add(rows.getString(1));
        }
      }
      return found;
    }
  }

  /** Statements, each with its rows of parameters. */
  private static final class Batches {
    private final Map<String, List<List<Json.Member>>> bySql = new LinkedHashMap<>();

    void add(String sql, List<Json.Member> parameters) {
      bySql.computeIfAbsent(sql, unused -> new ArrayList<>()).add(parameters);
    }

    void run(Connection database) throws SQLException {
      for (Map.Entry<String, List<List<Json.Member>>> batch : bySql.entrySet()) {
        try (PreparedStatement statement = database.prepareStatement(batch.getKey())) {
          for (List<Json.Member> row : batch.getValue()) {
            for (int i = 0; i < row.size(); i++) {
              statement.setObject(
                  i + 1, row.get(i).isNull() ? null : row.get(i).text(), Types.OTHER);
            }
            statement.addBatch();
          }
          statement.executeBatch();
        }
      }
    }
  }
}
