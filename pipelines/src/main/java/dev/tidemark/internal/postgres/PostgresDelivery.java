package dev.tidemark.internal.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.ColumnType;
import dev.tidemark.internal.sink.Columns;
import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.Notices;
import dev.tidemark.internal.sink.OutputName;
import dev.tidemark.internal.sink.Row;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes to all of a job's tables in one transaction, which also notes the outbox position in a
 * table of its own. That is how a resumed run knows whether the last transaction went through.
 */
final class PostgresDelivery implements Destination.Delivery {
  /** How far a run has got, and how many of its rows the database has refused. */
  record Progress(long position, long refused) {}

  private final PostgresOutput.Tables output;
  private final String progress;
  private final Map<OutputName, SqlTable> tables = new HashMap<>();
  private @Nullable Connection connection;
  private long known;
  private long refused;
  private boolean waiting;

  PostgresDelivery(PostgresOutput.Tables output) {
    this.output = output;
    progress = new TableName(output.results().schema(), "tidemark_progress").sql();
  }

  private Connection connection() throws SQLException {
    if (connection == null) {
      connection = output.database().connect();
      try (Statement sql = connection.createStatement()) {
        // A commit must be on disk before the spool lets go of its rows.
        sql.execute(
            "SELECT set_config('synchronous_commit', 'local', false) WHERE current_setting('synchronous_commit') = 'off'");
        if (!SqlTable.exists(connection, progress)) {
          // Jobs that start together would otherwise collide.
          sql.execute("SELECT pg_advisory_xact_lock(hashtext('tidemark_progress'))");
          sql.execute(
              "CREATE TABLE IF NOT EXISTS "
                  + progress
                  + " (run text PRIMARY KEY, position bigint NOT NULL, refused bigint NOT NULL)");
        }
      }
      connection.commit();
    }
    return connection;
  }

  /** Locks the run's row, and so waits for the transaction of a writer that was cut off. */
  private Progress lock() throws SQLException {
    try (PreparedStatement row =
        connection()
            .prepareStatement(
                "INSERT INTO "
                    + progress
                    + " VALUES (?, 0, 0) ON CONFLICT (run) DO UPDATE SET run = excluded.run RETURNING position, refused")) {
      row.setString(1, output.run());
      try (ResultSet found = row.executeQuery()) {
        found.next();
        return new Progress(found.getLong(1), found.getLong(2));
      }
    }
  }

  Progress begin() throws SQLException {
    Progress found = lock();
    connection().commit();
    return found;
  }

  @Override
  public long recover(long noted) throws IOException {
    try {
      known = begin().position();
    } catch (SQLException e) {
      throw failure(e);
    }
    if (waiting) {
      Notices.tell(output.job(), output.database() + " is back");
    }
    waiting = false;
    if (known > 0 && known < noted) {
      Notices.tell(
          output.job(),
          output.database()
              + " has lost rows that it had committed, as after a failover or a restore; they are not sent again");
    }
    return Math.max(noted, known);
  }

  @Override
  public void deliver(Destination.Chunks chunks, long position, Destination.Step note)
      throws IOException {
    try {
      Progress before = lock();
      if (before.position() > known) {
        throw new IOException("another start of this run is writing to " + output.results());
      }
      refused = before.refused();
      for (Chunk chunk = chunks.next(); chunk != null; chunk = chunks.next()) {
        write(chunk.outputName(), chunk.lines(), chunk.columns());
      }
      try (PreparedStatement row =
          connection()
              .prepareStatement(
                  "UPDATE " + progress + " SET position = ?, refused = ? WHERE run = ?")) {
        row.setLong(1, position);
        row.setLong(2, refused);
        row.setString(3, output.run());
        row.executeUpdate();
      }
      connection().commit();
      known = position;
    } catch (SQLException e) {
      throw failure(e);
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
    note.run();
  }

  /** Halves a batch that is refused, until the rows at fault stand alone. */
  private void write(OutputName name, List<String> lines, Columns columns)
      throws SQLException, IOException {
    SQLException refusal = tryWrite(name, lines, columns);
    if (refusal != null && lines.size() > 1) {
      write(name, lines.subList(0, lines.size() / 2), columns);
      write(name, lines.subList(lines.size() / 2, lines.size()), columns);
    } else if (refusal != null) {
      reject(name, lines.get(0), refusal);
    }
  }

  private @Nullable SQLException tryWrite(OutputName name, List<String> lines, Columns columns)
      throws SQLException {
    Savepoint before = connection().setSavepoint();
    SQLException refusal = null;
    try {
      tables
          .computeIfAbsent(name, unused -> new SqlTable(output.results().of(name)))
          .write(connection(), lines, columns);
    } catch (SQLException e) {
      if (!Database.refusesRow(e)) {
        throw e;
      }
      connection().rollback(before);
      // Its new columns are gone too.
      tables.remove(name);
      refusal = e;
    }
    connection().releaseSavepoint(before);
    return refusal;
  }

  private void reject(OutputName name, String line, SQLException refusal)
      throws SQLException, IOException {
    Row row = new Row();
    long number = ++refused;
    row.add(
        line,
        (raw, fields) -> {
          fields.json().writeStringField("source", output.results().of(name).toString());
          fields.json().writeNumberField("position", number);
          fields.json().writeStringField("unit", "refused row");
          fields.json().writeStringField("reason", Database.reasonOf(refusal).replace('\0', ' '));
          fields.json().writeStringField("raw", raw);
        });
    SQLException again =
        tryWrite(
            OutputName.REJECTED,
            List.of(new String(row.take(), UTF_8)),
            new Columns(Map.of("position", ColumnType.INTEGER), false));
    if (again != null) {
      throw again;
    }
  }

  private IOException failure(SQLException e) {
    close();
    String message = "cannot write to " + output.database() + ": " + Database.reasonOf(e);
    if (!Database.isOutage(e)) {
      return new IOException(message);
    }
    if (!waiting) {
      Notices.tell(output.job(), message + " Output waits until it is back.");
    }
    waiting = true;
    return new Destination.Unavailable(message, e);
  }

  @Override
  public void close() {
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (SQLException e) {
      // The server ends the transaction when it finds the connection gone.
    }
    connection = null;
    tables.clear();
  }
}
