package dev.tidemark.ends;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import dev.tidemark.fixtures.Child;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.fixtures.OwnJobs;
import dev.tidemark.fixtures.Postgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.beam.sdk.values.KV;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Against a real server, through kills of the job and of the server. */
public class PostgresSlowIT {
  private static Postgres database;

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @BeforeClass
  public static void start() throws Exception {
    database = new Postgres();
  }

  @AfterClass
  public static void stop() throws Exception {
    database.close();
  }

  private Outcome run(String job, String records, String table) throws IOException {
    Path input = Files.writeString(folder.newFile().toPath(), records);
    return Outcome.of(
        job + " --key k --time t --time-format s --input %s --output %s --output-table %s",
        input,
        database.url(),
        table);
  }

  private static List<String> columnsOf(String table) throws Exception {
    return database.rows(
        "SELECT column_name, udt_name FROM information_schema.columns WHERE table_name = '"
            + table
            + "' ORDER BY ordinal_position");
  }

  @Test
  public void tablesGetRealTypesAndARevisionReplacesItsWindow() throws Exception {
    String records = "k,t,v\na,10,1.5\nb,20,2\na,70,4\na,30,3\na,40,1\nb,200,1\nb,5,9\nc,never,1\n";
    String job =
        "window --size 1m --allowed-lateness 1m --aggregate count,sum(v) --out-of-orderness 0s";
    run(job, records, "Sums").succeeded();
    assertEquals(
        List.of(
            "key text",
            "window_start timestamptz",
            "window_end timestamptz",
            "revision int8",
            "count int8",
            "sum_v numeric"),
        columnsOf("Sums"));
    assertEquals(
        List.of("a 00:00:00 2 3 5.5", "a 00:01:00 0 1 4", "b 00:00:00 0 1 2", "b 00:03:00 0 1 1"),
        database.rows(
            "SELECT key, window_start::time, revision, count, sum_v FROM \"Sums\" ORDER BY 1, 2"));
    assertEquals(List.of("b 9"), database.rows("SELECT key, record->>'v' FROM \"Sums_late\""));
    assertEquals(
        List.of("9 c,never,1"), database.rows("SELECT position, raw FROM \"Sums_rejected\""));

    run(job + " --top 1", records, "best").succeeded();
    assertEquals(
        List.of("a 3"), database.rows("SELECT key, count FROM best WHERE window_start = 'epoch'"));
  }

  @Test
  public void aRowThatIsRefusedGoesToRejectedAndNamesStayData() throws Exception {
    database.execute(
        "CREATE TABLE strict (k text PRIMARY KEY, t integer, v integer CHECK (v > 0))");
    String name = "x\\\"); DROP TABLE strict; --?";
    Path input =
        Files.writeString(
            folder.newFile().toPath(),
            """
                {"k":"a'); DROP TABLE strict; --","t":1,"v":1,"%s":"kept"}
                {"k":"b","t":2,"v":-1}
                {"k":"c","t":3,"v":"many"}
                {"k":"d\\u0000","t":4,"v":1}
                {"k":"e","t":5,"v":1,"%s":1}
                {"k":"f","t":6,"v":6}
                """
                .formatted(name, "n".repeat(64)));
    Outcome run =
        OwnJobs.run(
                job -> job.results(job.input(), KV::getValue),
                "--key k --time t --input %s --output %s --output-table strict",
                input,
                database.url())
            .succeeded();
    assertThat(run.err(), containsString("the database has refused 4 row(s)"));
    assertEquals(
        List.of("a'); DROP TABLE strict; -- 1 1 kept", "f 6 6 null"),
        database.rows("SELECT * FROM strict ORDER BY k"));
    assertEquals("x\"); DROP TABLE strict; --? text", columnsOf("strict").get(3));
    assertEquals(
        List.of("2", "3", "4", "5"),
        database.rows("SELECT substring(raw FROM '\"t\":(\\d)') FROM strict_rejected ORDER BY 1"));
  }

  @Test
  public void aWrongPasswordIsRefusedAndNotRepeated() throws IOException {
    Outcome run =
        Outcome.of(
            "hourly-tips --input ../testdata/fares.csv --output-table tips --output %s",
            database.url() + "-not");
    run.failed(2, "password authentication failed");
    assertThat(run.err(), not(containsString(Postgres.PASSWORD)));
  }

  /** A log whose writer knows what each five minutes hold. */
  private static final class Log {
    final Path file;
    final Map<String, Integer> counts = new TreeMap<>();
    private int second;
    private int rotations;

    Log(Path file) {
      this.file = file;
    }

    void write(int lines) throws IOException {
      StringBuilder text = new StringBuilder();
      for (int i = 0; i < lines; i++, second++) {
        String level = second % 7 == 0 ? "error" : "info";
        text.append(
            "time="
                + Instant.ofEpochSecond(1_714_521_600 + second)
                + " level="
                + level
                + " msg=\"line "
                + second
                + "\"\n");
        counts.merge(level + " " + (1_714_521_600 + second / 300 * 300), 1, Integer::sum);
      }
      Files.writeString(file, text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }

    void rotate() throws IOException {
      Files.move(file, file.resolveSibling("app.log." + ++rotations));
    }

    /** The windows that the watermark has passed. */
    List<String> closed() {
      long end = 1_714_521_600 + (second - 1) / 300 * 300;
      return counts.entrySet().stream()
          .filter(window -> Long.parseLong(window.getKey().split(" ")[1]) < end)
          .map(window -> window.getKey() + " " + window.getValue())
          .toList();
    }
  }

  private static List<String> levels() throws Exception {
    return database.rows(
        "SELECT key, extract(epoch FROM window_start)::bigint, count FROM levels ORDER BY 1, 2");
  }

  @Test
  public void aLogThatIsRotatedIsCountedExactlyThroughKillsOfBoth() throws Exception {
    Path scratch = folder.newFolder().toPath();
    Log log = new Log(folder.newFolder().toPath().resolve("app.log"));
    Path state = scratch.resolve("state");
    log.write(1000);
    for (int round = 0; round < 3; round++) {
      try (Child job =
          Child.tidemark(
              scratch,
              "window --follow --input %s --key level --time time --size 5m --out-of-orderness 0s --idle-timeout off"
                  + " --output %s --output-table levels --state-dir %s --checkpoint-interval 300ms --parallelism "
                  + (1 + round % 2),
              log.file,
              database.url(),
              state)) {
        if (round == 2) {
          job.runUntil("it waits", () -> job.err().contains("Output waits"));
          database.start();
        }
        job.runUntil("it has caught up", () -> levels().equals(log.closed()));
        log.write(500);
        log.rotate();
        if (round == 0) {
          database.kill();
          log.write(700);
          job.runUntil("it waits", () -> job.err().contains("Output waits"));
          database.start();
          job.runUntil("it has caught up again", () -> levels().equals(log.closed()));
        }
        int rows = levels().size();
        job.runUntil(
            "it is writing",
            () -> {
              log.write(310);
              return levels().size() > rows + 4;
            });
        if (round == 2) {
          job.runUntil("it has caught up at last", () -> levels().equals(log.closed()));
          job.stop().succeeded();
        }
        assertThat(job.err() + job.out(), not(containsString(Postgres.PASSWORD)));
      }
      if (round == 1) {
        database.kill();
      }
      for (int rotation = 0; round < 2 && rotation < 2; rotation++) {
        log.write(400);
        log.rotate();
      }
    }
    assertEquals(log.closed(), levels());
    assertEquals(List.of(), database.rows("SELECT key FROM levels_late"));
    assertEquals(List.of(), database.rows("SELECT raw FROM levels_rejected"));
    try (Stream<Path> files = Files.walk(state)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertFalse(
            file.toString(),
            new String(Files.readAllBytes(file), ISO_8859_1).contains(Postgres.PASSWORD));
      }
    }
  }
}
