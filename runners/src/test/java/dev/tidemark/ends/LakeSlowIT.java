package dev.tidemark.ends;

import static org.junit.Assert.assertEquals;

import dev.tidemark.fixtures.Child;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.fixtures.OwnJobs;
import dev.tidemark.internal.files.Durable;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.joda.time.Instant;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Other programs read what we write: the {@code python} on the path has DuckDB and pyarrow. */
public class LakeSlowIT {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  record Every(
      String text,
      long whole,
      BigDecimal exact,
      double floating,
      boolean flag,
      Instant at,
      LocalDate day,
      List<Integer> list,
      Long none) {}

  public static final class EveryType implements Job {
    @Override
    public void define(JobContext job) {
      job.results(
          job.input(),
          record ->
              new Every(
                  record.getKey(),
                  7,
                  record.getValue().number("v"),
                  0.1,
                  true,
                  record.getValue().time(),
                  LocalDate.of(2024, 2, 29),
                  List.of(1),
                  null));
    }
  }

  private List<String> python(String program) throws Exception {
    Path root = folder.getRoot().toPath();
    return new Child(root, root, List.of("python", "-c", program), Map.of())
        .finish()
        .succeeded()
        .out()
        .lines()
        .toList();
  }

  @Test
  public void duckDbAndPyarrowReadParquetWithItsTypes() throws Exception {
    Path input =
        Files.writeString(
            folder.newFile().toPath(),
            "k,t,v\nZo\u00eb,2024-05-01T10:00:00.250Z,-12.5\nb,2024-05-02T23:00:00Z,3\n");
    OwnJobs.run(
            new EveryType(),
            "--key k --time t --input "
                + input
                + " --output-format parquet --partition-by hour --output "
                + folder.getRoot()
                + "/out")
        .succeeded();
    assertEquals(
        List.of(
            "VARCHAR BIGINT DECIMAL(38,18) DOUBLE BOOLEAN TIMESTAMP WITH TIME ZONE DATE JSON BIGINT",
            "[('Zo\\xeb', 7, -12.5, 0.1, True, 1714557600250, '2024-02-29', '[1]', None, '2024-05-01', 10)]",
            "2 timestamp[us, tz=UTC] decimal128(38, 18) -9.500000000000000000"),
        python(
            """
            import duckdb, pyarrow.parquet
            rows = duckdb.sql("FROM 'out/results/*/*/*.parquet'")
            print(*rows.types[:9])
            print(ascii(duckdb.sql('''SELECT text, whole, exact::DOUBLE, floating, flag, epoch_ms("at"), day::VARCHAR,
                list, none, date::VARCHAR, hour::INT FROM rows WHERE exact < 0''').fetchall()))
            table = pyarrow.parquet.read_table('out/results')
            print(table.num_rows, table['at'].type, table['exact'].type, sum(table['exact'].to_pylist()))
            """));
  }

  @Test
  public void parquetHoldsEachResultOnceAfterKills() throws Exception {
    Path root = folder.getRoot().toPath();
    Outcome.of(
            "generate clicks --count 1500000 --spacing 100ms --output %s",
            root.resolve("clicks.csv"))
        .succeeded();
    String line =
        "window --size 1m --key user --time at --input clicks.csv --replay --output out --output-format parquet"
            + " --partition-by day --roll-size 300KB --state-dir state --checkpoint-interval 200ms --parallelism ";
    for (int parallelism : List.of(2, 3)) {
      long before = files();
      try (Child job = Child.tidemark(root, line + parallelism)) {
        Child.until("more files", () -> files() > before || !job.process.isAlive());
      }
    }
    Child.tidemark(root, line + 2).finish().succeeded();
    assertEquals(
        List.of("(1500000, True, True)"),
        python(
            """
            import duckdb
            print(duckdb.sql('''SELECT sum(count), count(*) = count(DISTINCT (key, window_start)),
                bool_and(epoch_ms(window_start) // 86400000 = date - DATE '1970-01-01')
                FROM 'out/results/*/*.parquet' ''').fetchone())
            """));
  }

  private long files() throws IOException {
    long files = 0;
    for (Path day : Durable.list(folder.getRoot().toPath().resolve("out/results"))) {
      files += Durable.list(day).size();
    }
    return files;
  }
}
