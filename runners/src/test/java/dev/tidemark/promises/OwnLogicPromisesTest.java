package dev.tidemark.promises;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;

import dev.tidemark.cli.Commands;
import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.job.ConfiguredJob;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.io.Event;
import dev.tidemark.job.Job;
import dev.tidemark.model.RandomFunction;
import dev.tidemark.model.Rec;
import dev.tidemark.model.Seen;
import dev.tidemark.model.Streams;
import dev.tidemark.process.KeyedContext;
import dev.tidemark.process.KeyedFunction;
import dev.tidemark.process.ProcessKeyed;
import dev.tidemark.window.PseudoWindow;
import dev.tidemark.window.WindowTrigger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Users' own logic on the runners: it equals its model across a crash, loses nothing, and ends. */
public class OwnLogicPromisesTest {
  private static final int SEEDS = Integer.getInteger("tidemark.seeds", 1);
  private static final ConfiguredJob ONE_SIDE = Commands.job("window --count 1" + Trial.FIELDS);
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private List<Trial> tryOnFlink(ConfiguredJob job, List<Rec> records) throws Exception {
    List<Trial> trials = new ArrayList<>();
    for (Trial.Setup setup :
        List.of(Trial.Setup.HEAP_LARGE_BUNDLES, Trial.Setup.ROCKSDB_BUNDLES_OF_ONE)) {
      Trial trial = new Trial(job, records, setup, 7, folder.newFolder().toPath());
      assertEquals(0, trial.result.counts().waiting());
      assertThat(trial.stateEntries.get(0), greaterThan(0));
      assertEquals(
          setup + ": entries left in the state backend", 0, (int) trial.stateEntries.get(1));
      trials.add(trial);
    }
    return trials;
  }

  private static ConfiguredJob with(Job job) {
    return ONE_SIDE.with(job);
  }

  @Test
  public void eagerJoin() throws Exception {
    for (Trial trial :
        tryOnFlink(
            Commands.job("join --eager --timeout 2s" + Trial.FIELDS),
            Streams.generate(1, 500, true))) {
      assertEquals(
          trial.result.counts().get(Counts.Counter.USED),
          2 * trial.result.counts().get(Counts.Counter.RESULTS));
    }
  }

  /** Purges every 70 records, which is more than a page, and leaves both kinds of timer pending. */
  private static final class Purging implements WindowTrigger<Event> {
    @Override
    public Action onElement(Event value, Instant time, Context window) {
      window.setEventTimer(window.windowEnd().plus(Duration.standardDays(9)));
      window.setProcessingTimer(window.processingTime().plus(Duration.standardDays(9)));
      return window.recordsSinceFiring() >= 70 ? Action.FIRE_AND_PURGE : Action.CONTINUE;
    }
  }

  private static Job sessionSizes(PseudoWindow<Event> sessionsOfEvents) {
    return job -> {
      PseudoWindow.Result<String, Event, Integer> sessions =
          job.input()
              .apply(
                  sessionsOfEvents.<String, Event, Integer>process(
                      (window, records) -> records.size(), VarIntCoder.of()));
      job.results(sessions.results(), session -> Map.of("n", session.value()));
    };
  }

  private static PseudoWindow<Event> sessions(long seconds) {
    return PseudoWindow.session(Duration.standardSeconds(seconds))
        .withArrivalWatermark(Event::arrivalWatermark);
  }

  @Test
  public void longBufferedSessionsLeaveNoPageWhenTheyMergeAndClose() throws Exception {
    List<Rec> records = new ArrayList<>();
    for (long time : List.of(0L, 2000L, 1000L)) {
      records.addAll(
          Collections.nCopies(time == 1000 ? 300 : 100, new Rec(0, 0, "a", time, 1, 'y')));
    }
    for (Trial trial : tryOnFlink(with(sessionSizes(sessions(1))), records)) {
      assertEquals(List.of("results {\"n\":500}"), trial.lines());
    }
  }

  @Test
  public void bufferedSessionsWithATrigger() throws Exception {
    Job job = sessionSizes(sessions(5).withTrigger(new Purging()));
    for (Trial trial : tryOnFlink(with(job), Streams.generate(2, 1500, false))) {
      assertEquals(
          trial.result.counts().get(Counts.Counter.USED),
          trial.lines().stream()
              .filter(line -> line.startsWith("results"))
              .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
              .sum());
    }
  }

  private static Job processing(KeyedFunction<String, Event, String> function) {
    return job -> {
      ProcessKeyed.Result<String> result =
          job.input()
              .apply(ProcessKeyed.of(function, StringUtf8Coder.of(), Event::arrivalWatermark));
      job.results(result.results(), text -> Map.of("r", text));
    };
  }

  private void assertEqualsItsModel(LongFunction<RandomJob> jobs, int partitions) throws Exception {
    List<Trial.Setup> setups =
        SEEDS == 1
            ? List.of(Trial.Setup.DIRECT, Trial.Setup.ROCKSDB_LARGE_BUNDLES)
            : List.of(Trial.Setup.values());
    for (int round = 0; round < SEEDS; round++) {
      for (Trial.Setup setup : setups) {
        long seed = round * 11L + setup.ordinal();
        RandomJob job = jobs.apply(seed);
        List<Rec> records = RandomBlocks.stream(seed, 300, partitions);
        Trial trial = new Trial(with(job), records, setup, seed, folder.newFolder().toPath());
        job.assertAnswer(setup.name(), Seen.all(records), false, trial.lines());
        if (setup.runner == Engine.Runner.FLINK && new RandomFunction(seed).forgets()) {
          assertThat(trial.stateEntries.get(0), greaterThan(0));
          assertEquals("entries left in the state backend", 0, (int) trial.stateEntries.get(1));
        }
      }
    }
  }

  @Test
  public void randomFunctionsTriggersAndEvictorsInArrivalOrder() throws Exception {
    assertEqualsItsModel(RandomJob::inArrivalOrder, 1);
  }

  @Test
  public void randomFunctionsInEventTimeOrder() throws Exception {
    assertEqualsItsModel(RandomJob::inEventTimeOrder, Streams.PARTITIONS);
  }

  private static final class Alarm implements KeyedFunction<String, Event, String> {
    @Override
    public void process(Event event, KeyedContext<String, String> context) {
      context.timers().registerProcessingTimer(Instant.parse("2999-01-01"));
    }

    @Override
    public void onProcessingTimer(Instant time, KeyedContext<String, String> context) {
      context.output(context.key());
    }
  }

  @Test
  public void processingTimersComeBackAfterARestore() throws Exception {
    List<Rec> records = List.of(new Rec(0, 0, "before", 1, 1, 'y'));
    assertEquals(
        List.of("results {\"r\":\"before\"}"),
        new Trial(
                with(processing(new Alarm())),
                records,
                Trial.Setup.ROCKSDB_LARGE_BUNDLES,
                0,
                folder.newFolder().toPath())
            .lines());
  }
}
