package dev.tidemark.internal.postgres;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.block.Delivery;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.Output;
import dev.tidemark.internal.sink.OutputName;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table for the results, and one beside it for each side output. */
public final class PostgresOutput implements Output {
  private final Database database;
  private final TableName results;
  private @Nullable Tables tables;

  /** The destination of one run. */
  record Tables(Database database, TableName results, String run, String job)
      implements Destination {
    @Override
    public Delivery open(int writer, Location notes) {
      return new PostgresDelivery(this);
    }
  }

  /** Throws {@link BadInput}. */
  public PostgresOutput(String url, String table) {
    database = new Database(url, System.getenv());
    results = TableName.parse(table);
  }

  public static boolean isAddress(String address) {
    return address.startsWith(Database.PREFIX);
  }

  /** The server's address may change. */
  @Override
  public String identity() {
    return "table " + results + " of the database " + database.name();
  }

  /** A server that has never answered is more likely mistyped than down. */
  @Override
  public Destination claim(Run run) throws IOException {
    for (OutputName output : run.outputs()) {
      if (!TableName.isValid(results.of(output).table())) {
        throw new BadInput(
            "--output-table is too long for the table "
                + results.of(output)
                + ", since a name has at most 63 bytes");
      }
    }
    tables = new Tables(database, results, run.id(), run.job());
    if (!run.resumes()) {
      try (PostgresDelivery first = new PostgresDelivery(tables)) {
        first.begin();
      } catch (SQLException e) {
        throw new BadInput("cannot write to " + database + ": " + Database.reasonOf(e), e);
      }
    }
    return tables;
  }

  @Override
  public boolean hasTypes() {
    return true;
  }

  @Override
  public List<String> warnings() throws IOException {
    try (PostgresDelivery last = new PostgresDelivery(requireNonNull(tables))) {
      long refused = last.begin().refused();
      return refused == 0
          ? List.of()
          : List.of(
              "the database has refused "
                  + refused
                  + " row(s), which are in the table "
                  + results.of(OutputName.REJECTED));
    } catch (SQLException e) {
      return List.of("cannot tell whether the database has refused rows: " + Database.reasonOf(e));
    }
  }
}
