package dev.tidemark.ends;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.tidemark.fixtures.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class OutputAddressTest {
  private static final String JOB =
      "hourly-tips --input ../testdata/fares.csv --replay --runner direct ";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void anAddressThatIsNotKnownIsRefusedWithoutRepeatingIt() {
    for (String address :
        List.of(
            "jdbc:mysql://u:secret@h/db",
            "postgres://u:secret@h/db",
            "jdbc:sqlite:secret",
            "jdbc:postgresql://u:secret@h/db --output-table t")) {
      Outcome run = Outcome.of(JOB + "--output " + address);
      run.failed(2, "--output takes");
      assertThat(run.err(), not(containsString("secret")));
    }
    Outcome.of("hourly-tips --input jdbc:postgresql://h/db").failed(2, "an input is a path");
  }

  @Test
  public void optionsThatDoNotFitTheAddressAreRefused() {
    Outcome.of(JOB + "--output jdbc:postgresql://127.0.0.1/db")
        .failed(2, "--output-table is needed");
    Outcome.of(JOB + "--output-table tips").failed(2, "--output-table goes with");
    Outcome.of(JOB + "--output-format parquet").failed(2, "not for standard output");
    Outcome.of(JOB + "--partition-by day").failed(2, "not for standard output");
    Outcome.of(JOB + "--output out --roll-size lots").failed(2, "--roll-size takes");
  }

  @Test
  public void resultsGoIntoTheFoldersOfTheirHoursInTheZone() throws IOException {
    Path out = folder.getRoot().toPath().resolve("out");
    Outcome.of(JOB + "--partition-by hour --output-format csv --zone -01:00 --output %s", out)
        .succeeded();
    Map<String, Long> rows = new TreeMap<>();
    try (Stream<Path> files = Files.walk(out)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".csv")).toList()) {
        rows.merge(
            out.relativize(file.getParent()).toString(),
            Files.readAllLines(file).size() - 1L,
            Long::sum);
      }
    }
    assertEquals(
        Map.of(
            "late",
            1L,
            "rejected",
            1L,
            "results/date=2012-12-31/hour=23",
            2L,
            "results/date=2013-01-01/hour=00",
            2L,
            "results/date=2013-01-01/hour=01",
            1L),
        rows);
    assertTrue(Files.exists(out.resolve("summary.json")));
  }
}
