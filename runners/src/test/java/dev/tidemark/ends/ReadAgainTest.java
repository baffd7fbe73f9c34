package dev.tidemark.ends;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;

import dev.tidemark.fixtures.Outcome;
import dev.tidemark.internal.files.Durable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Late and rejected records are read again with the options of the job that wrote them. */
public class ReadAgainTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private Path write(String text) throws IOException {
    return Files.writeString(folder.newFile().toPath(), text);
  }

  private static List<String> sums(Outcome run) {
    return run.lines().stream()
        .map(Outcome::json)
        .map(
            row ->
                row.get("key").asText()
                    + " "
                    + row.get("window_start").asText()
                    + " "
                    + row.get("sum"))
        .toList();
  }

  @Test
  public void theyGiveTheResultsThatWereMissing() throws IOException {
    Path input =
        write(
            "title\nk;t;v\na;13/05/2024 10:00;1,5\nb;02/05/2024 10:00;2,5\nc;13/05/2024 11:00;many\n");
    for (String fields :
        List.of("--key k --time t --value v", "--key 1 --time 2 --value 3 --header")) {
      String job =
          "window --size 1d --aggregate sum --runner direct --skip-lines 1 --delimiter ; " + fields;
      Path out = folder.newFolder().toPath();
      Outcome.of(job + " --replay --input %s --output %s", input, out).succeeded();
      assertEquals(
          List.of("b 2024-05-02T00:00:00Z 2.5"),
          sums(Outcome.of(job + " --input %s", out.resolve("late"))));
      Path rejected = Durable.list(out.resolve("rejected")).get(0);
      Outcome.of(job + " --input %s", rejected).failed(2, "'many' is not a number");
      Files.writeString(rejected, Files.readString(rejected).replace("many", "7,25"));
      assertEquals(
          List.of(
              "a 2024-05-13T00:00:00Z 1.5",
              "b 2024-05-02T00:00:00Z 5",
              "c 2024-05-13T00:00:00Z 7.25"),
          sums(
              Outcome.of(
                  job + " --input %s --input %s --input %s",
                  input,
                  out.resolve("late"),
                  rejected)));
    }
  }

  @Test
  public void eachSideOfAJoinTakesItsOwnAndTheLinesThemselvesCanStillBeRead() throws IOException {
    Path out = folder.newFolder().toPath();
    String job =
        "join --timeout 1m --key k --time t --time-format s --runner direct --left %s --right %s";
    Outcome.of(
            job + " --replay --output %s",
            write("k,t,x\na,900,1\nb,10,2\n"),
            write("k,t,y\na,900,3\nb,11,4\n"),
            out)
        .succeeded();
    Path late = out.resolve("late");
    List<String> pairs = Outcome.of(job, late, late).lines();
    assertEquals(1, pairs.size());
    assertThat(
        pairs.get(0),
        containsString(
            "\"left\":{\"k\":\"b\",\"t\":\"10\",\"x\":\"2\"},\"right\":{\"k\":\"b\",\"t\":\"11\",\"y\":\"4\"}"));
    assertEquals(
        2,
        Outcome.of("window --global --key side --time time --runner direct --input %s", late)
            .lines()
            .size());
  }
}
