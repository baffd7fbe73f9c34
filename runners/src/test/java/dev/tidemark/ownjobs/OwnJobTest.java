package dev.tidemark.ownjobs;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.endsWith;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assert.assertEquals;

import dev.tidemark.fixtures.OwnJobs;
import dev.tidemark.internal.files.Durable;
import dev.tidemark.io.Event;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.job.TwoInputJob;
import dev.tidemark.process.KeyedFunction;
import dev.tidemark.process.ProcessKeyed;
import dev.tidemark.timeout.TimeoutCount;
import dev.tidemark.window.PseudoWindow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Duration;
import org.junit.Test;

/** What a job of one's own is given: its outputs, and a summary that adds up whatever its shape. */
public class OwnJobTest extends OwnJobCase {
  @Test
  public void lateRecordsAreWrittenEvenIfTheJobForgetsThem() throws IOException {
    assertEquals(
        List.of("4 results; 7 read = 5 used + 1 late + 1 rejected"),
        summaryOf(
            job ->
                job.results(
                    job.input().apply("Minutes", MINUTES.aggregate(Count.combineFn())).results())));
    assertEquals(
        List.of(
            "{\"key\":\"b\",\"time\":\"1970-01-01T00:00:05Z\",\"watermark\":\"1970-01-01T00:01:10Z\",\"record\":{\"k\":\"b\",\"t\":\"5\",\"v\":\"5\"}}"),
        written("late"));
    assertThat(
        written("results"),
        hasItem(
            "{\"key\":\"a\",\"window_start\":\"1970-01-01T00:00:00Z\",\"window_end\":\"1970-01-01T00:01:00Z\",\"revision\":0,\"value\":2}"));
  }

  @Test
  public void aChainedBlockHasALineOfItsOwn() throws IOException {
    assertEquals(
        List.of(
            "1 result; 7 read = 5 used + 1 late + 1 rejected", "Threes: 4 in = 3 used + 1 pending"),
        summaryOf(
            job -> {
              var minutes = job.input().apply("Minutes", MINUTES.aggregate(Count.combineFn()));
              var threes =
                  minutes
                      .results()
                      .apply(WithKeys.of("all"))
                      .apply("Threes", PseudoWindow.count(3).aggregate(Count.combineFn()));
              job.results(threes.results());
              job.sideOutputs(minutes);
              job.sideOutputs(threes);
            }));
    assertThat(written("pending").get(0), endsWith(",\"step\":\"Threes\"}"));
  }

  @Test
  public void whatOwnStepsDropIsFilteredAndWhatTheyMakeIsAdded() throws IOException {
    assertEquals(
        List.of("2 results; 7 read = 2 used + 3 filtered + 1 late + 1 rejected"),
        summaryOf(
            job ->
                job.results(
                    job.input()
                        .apply(Filter.by(record -> record.getKey().equals("b")))
                        .apply("Minutes", MINUTES.aggregate(Count.combineFn()))
                        .results())));
    assertEquals(
        List.of("4 results; 7 read + 6 added = 10 used + 2 late + 1 rejected"),
        summaryOf(
            job ->
                job.results(
                    PCollectionList.of(job.input())
                        .and(job.input())
                        .apply(Flatten.pCollections())
                        .apply("Minutes", MINUTES.aggregate(Count.combineFn()))
                        .results())));
  }

  @Test
  public void twoBlocksOnOneInputCountItOnce() throws IOException {
    assertEquals(
        List.of(
            "4 results, 2 bursts; 7 read = 5 used + 1 late + 1 rejected",
            "Bursts: 6 in = 5 used + 1 late"),
        summaryOf(
            job -> {
              job.results(
                  job.input().apply("Minutes", MINUTES.aggregate(Count.combineFn())).results());
              var bursts =
                  job.input().apply("Bursts", TimeoutCount.of(Duration.standardMinutes(1)));
              job.output("bursts", bursts.results());
              job.sideOutputs(bursts);
            }));
    assertThat(written("bursts"), hasItem(startsWith("{\"key\":\"a\",\"count\":3,")));
  }

  @Test
  public void aJobWithoutBlocksCanHandRecordsBackItself() throws IOException {
    assertEquals(
        List.of("4 results; 7 read = 4 used + 3 rejected"),
        summaryOf(
            job -> {
              job.results(
                  job.input()
                      .apply("Small", Filter.by(record -> record.getValue().integer("v") < 5)),
                  KV::getValue);
              job.output(
                  "rejected",
                  job.input()
                      .apply("Large", Filter.by(record -> record.getValue().integer("v") >= 5)));
            }));
    assertThat(written("results"), hasItem("{\"k\":\"a\",\"t\":\"10\",\"v\":\"1\"}"));
  }

  @Test
  public void twoInputsAndAFunctionsSideOutputThatGoesNowhere() throws IOException {
    TupleTag<String> seen = new TupleTag<>("seen");
    TwoInputJob job =
        context -> {
          context.results(
              context.left().apply("Minutes", MINUTES.aggregate(Count.combineFn())).results());
          KeyedFunction<String, Event, String> note =
              (event, keyed) -> keyed.output(seen, keyed.key());
          context
              .right()
              .apply(
                  "Note",
                  ProcessKeyed.of(note, StringUtf8Coder.of())
                      .withSideOutput(seen, StringUtf8Coder.of()));
        };
    assertEquals(
        List.of("4 results, 6 seen; 14 read = 11 used + 1 late + 2 rejected"), summaryOf(job));
  }

  private static final class TwoPartKey implements Job {
    @Override
    public void fields(Fields fields) {
      fields.key("k,v").time("t");
    }

    @Override
    public void define(JobContext job) {
      job.results(job.input(), record -> record.getKey());
    }
  }

  @Test
  public void aDeclaredKeyMayHaveSeveralFields() throws IOException {
    assertEquals(
        List.of("{\"value\":\"a,1\"}"),
        OwnJobs.run(
                new TwoPartKey(),
                "--runner direct --input %s",
                Files.writeString(folder.newFile().toPath(), "k,t,v\na,10,1\n"))
            .lines());
  }

  @Test
  public void rowsWithOtherFieldsGetAHeaderOfTheirOwnInCsv() throws IOException {
    run(
            job ->
                job.results(
                    job.input(),
                    record -> Map.of(record.getKey() + "Value", record.getValue().number("v"))),
            " --output-format csv")
        .succeeded();
    Set<List<String>> files = new HashSet<>();
    for (Path part : Durable.list(out.resolve("results"))) {
      files.add(Files.readAllLines(part).stream().sorted().toList());
    }
    assertEquals(
        Set.of(List.of("1", "3", "4", "a_value"), List.of("2", "5", "6", "b_value")), files);
  }

  @Test
  public void countersOfAFunctionAreShown() {
    for (String runner : List.of("direct", "flink")) {
      assertThat(
          OwnJobs.run(OwnJobs.COUNTING, OwnJobs.CLICKS + " --runner " + runner).succeeded().err(),
          endsWith("40 read = 40 used\n  counter mine.seen: 40\n"));
    }
  }

  @Test
  public void aJobMayEndInBeamsOwnWindows() throws IOException {
    Path in = Files.writeString(folder.newFile().toPath(), RECORDS);
    assertEquals(
        List.of("{\"key\":\"a\",\"value\":3}", "{\"key\":\"b\",\"value\":3}"),
        OwnJobs.run(
                job ->
                    job.results(
                        job.input()
                            .apply(Window.into(FixedWindows.of(Duration.standardHours(1))))
                            .apply(Count.perKey())),
                "--input %s --key k --time t --time-format s --runner direct",
                in)
            .lines());
  }

  @Test
  public void aJobThatCannotWorkIsRefusedBeforeItWritesAnything() throws IOException {
    run(job -> {}, "").failed(2, "the job writes nothing");
    run(job -> job.output("../up", job.input()), "").failed(2, "'../up' cannot name an output");
    run(job -> job.results(job.left()), "").failed(2, "implement TwoInputJob");
    assertEquals(List.of(), Durable.list(out));
  }
}
