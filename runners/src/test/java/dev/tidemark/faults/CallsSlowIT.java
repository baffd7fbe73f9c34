package dev.tidemark.faults;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;

import dev.tidemark.fixtures.Child;
import dev.tidemark.fixtures.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Calls are in flight at every moment of a run, and so at each kill. */
public class CallsSlowIT {
  private static final int CLICKS = 8000;

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void eachRecordIsAnsweredOnceThroughKills() throws Exception {
    Path root = folder.getRoot().toPath();
    List<String> users = IntStream.range(0, CLICKS).mapToObj(click -> "u" + click).toList();
    Files.writeString(
        root.resolve("clicks.csv"), "at,user\n2024-05-01," + String.join("\n2024-05-01,", users));
    Path jobs = Outcome.ROOT.resolve("examples/jobs");
    String line =
        "run %s --users %s --clicks clicks.csv --replay --output out --state-dir state --checkpoint-interval 300ms";
    Object[] files = {jobs.resolve("Enriched.java"), jobs.resolve("users.csv")};
    for (int kill = 0; kill < 2; kill++) {
      int before = Outcome.linesIn(root.resolve("out")).size();
      try (Child job = Child.tidemark(root, line, files)) {
        job.runUntil("more answers", () -> Outcome.linesIn(root.resolve("out")).size() > before);
      }
    }
    assertThat(Outcome.linesIn(root.resolve("out")).size(), lessThan(CLICKS));
    Child.tidemark(root, line, files).finish().succeeded();
    Outcome.assertSameLines(
        "the answers",
        users,
        Outcome.linesIn(root.resolve("out")).stream()
            .map(answer -> Outcome.json(answer.replaceFirst("results ", "")).get("user").asText())
            .toList());
  }
}
