package dev.tidemark.cli;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.tidemark.fixtures.Outcome;
import dev.tidemark.internal.files.Durable;
import dev.tidemark.io.Event;
import dev.tidemark.io.EventSource;
import dev.tidemark.io.Rejected;
import dev.tidemark.time.WatermarkStrategy;
import dev.tidemark.timeout.TimeoutCount;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/**
 * Runs what the manual shows. A {@code console} block is run; an {@code sh} block needs servers, so
 * only its options are checked.
 */
public class DocsTest {
  private record Block(Path page, String language, String text) {}

  private static final Pattern FENCED = Pattern.compile("(?ms)^```(\\w+)\n(.*?)^```");
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private static List<Path> pages() throws IOException {
    return Stream.concat(
            Stream.of(Outcome.ROOT.resolve("README.md")),
            Durable.list(Outcome.ROOT.resolve("docs")).stream()
                .filter(page -> page.toString().endsWith(".md")))
        .toList();
  }

  private static List<Block> blocks(String language) throws IOException {
    List<Block> blocks = new ArrayList<>();
    for (Path page : pages()) {
      FENCED
          .matcher(Files.readString(page))
          .results()
          .filter(block -> block.group(1).equals(language))
          .forEach(
              block -> blocks.add(new Block(page, language, block.group(2).replace("\\\n", ""))));
    }
    assertFalse(blocks.isEmpty());
    return blocks;
  }

  private static List<String> lines(String text) {
    return text.lines().map(line -> line.strip().replaceAll(" +", " ")).sorted().toList();
  }

  @Test
  public void commandsPrintWhatIsShown() throws IOException {
    for (Block block : blocks("console")) {
      String command = block.text().lines().findFirst().orElseThrow();
      Outcome run =
          Outcome.fed(
                  InputStream.nullInputStream(),
                  true,
                  command.replace("$ ./tidemark ", "").replaceAll(" (testdata|examples)", " ../$1"))
              .succeeded();
      List<String> printed =
          lines((run.out() + run.err()).replaceAll("\\.\\./(testdata|examples)", "$1"));
      List<String> shown = lines(block.text().substring(command.length() + 1));
      assertEquals(command + printed, shown.size(), printed.size());
      for (int i = 0; i < shown.size(); i++) {
        assertTrue(
            command + " printed " + printed.get(i),
            printed.get(i).matches(Pattern.quote(shown.get(i)).replace("...", "\\E.*\\Q")));
      }
    }
  }

  @Test
  public void commandsThatNeedServersAreWellFormed() throws IOException {
    int checked = 0;
    for (Block block : blocks("sh")) {
      for (MatchResult command :
          Pattern.compile("(?:\\./tidemark|tidemark\\.jar) ([a-z][^|#&)\n]*)")
              .matcher(block.text())
              .results()
              .toList()) {
        assertTrue(
            command.group(),
            Invocation.of(Outcome.ROOT, Outcome.words(command.group(1))).parse().hasSubcommand());
        checked++;
      }
    }
    assertThat(checked, greaterThan(3));
  }

  @Test
  public void scriptsPass() throws Exception {
    for (Block block : blocks("yaml")) {
      Scripts.assertPasses(
          Files.writeString(
              folder.newFile().toPath(),
              block.text().replace("run ", "run " + Outcome.ROOT + "/examples/jobs/")));
    }
  }

  @Test
  public void javaIsTakenFromCodeThatIsCompiledAndRun() throws IOException {
    StringBuilder sources = new StringBuilder();
    for (String tree :
        List.of(
            "examples/hourly-tips/src",
            "examples/jobs",
            "transforms/src/test",
            "runners/src/test")) {
      try (Stream<Path> files = Files.walk(Outcome.ROOT.resolve(tree))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          sources.append(Files.readString(file).replaceAll("\\s", ""));
        }
      }
    }
    for (Block block : blocks("java")) {
      assertTrue(
          block.page() + ": " + block.text(),
          sources.indexOf(block.text().replaceAll("\\s", "")) >= 0);
    }
  }

  @Test
  public void everyOptionIsDocumentedAndEveryLinkLeadsSomewhere() throws IOException {
    StringBuilder manual = new StringBuilder();
    for (Path page : pages()) {
      manual.append(Files.readString(page));
      Pattern.compile("\\]\\(([^)#]+)")
          .matcher(Files.readString(page))
          .results()
          .forEach(
              link ->
                  assertTrue(
                      page + ": " + link.group(1),
                      Files.exists(page.resolveSibling(link.group(1)))));
    }
    assertEquals(
        List.of(),
        Invocation.parser("").getSubcommands().values().stream()
            .flatMap(command -> command.getCommandSpec().options().stream())
            .map(option -> option.longestName())
            .distinct()
            .filter(name -> manual.indexOf(name) < 0)
            .toList());
  }

  @Test
  public void theLibraryReadsAFileAsTheCommandDoes() {
    Pipeline pipeline = Pipeline.create();
    String path = Outcome.ROOT.resolve("testdata/fares.csv").toString();
    EventSource.Result fares =
        pipeline.apply(
            EventSource.from(path, "driverId", "startTime")
                .withNumber("tip")
                .withWatermarks(WatermarkStrategy.boundedDisorder(Duration.standardMinutes(1))));
    TimeoutCount.Result<String, Event> bursts =
        fares.events().apply("Bursts", TimeoutCount.of(Duration.standardMinutes(20)));
    PAssert.that(
            bursts
                .late()
                .apply(
                    MapElements.into(TypeDescriptors.strings())
                        .via(late -> late.value().number().toString())))
        .containsInAnyOrder("5.54");
    PAssert.that(
            fares
                .rejected()
                .apply(MapElements.into(TypeDescriptors.longs()).via(Rejected::position)))
        .containsInAnyOrder(10L);
    assertEquals(PipelineResult.State.DONE, pipeline.run().waitUntilFinish());
  }

  @Test
  public void junitRunsAFolderOfScripts() throws Exception {
    Path scripts = Outcome.ROOT.resolve("testdata/scripts/rides-and-fares");
    for (Path script : Scripts.find(scripts)) {
      Scripts.assertPasses(script);
    }
  }
}
