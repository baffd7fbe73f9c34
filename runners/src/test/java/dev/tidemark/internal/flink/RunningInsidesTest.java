package dev.tidemark.internal.flink;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.engine.Execution;
import dev.tidemark.internal.engine.FlinkSettings;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.recovery.Locations;
import dev.tidemark.internal.runner.FlinkBundles;
import dev.tidemark.internal.runner.Watermarks;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/**
 * The reaches that go by name, against one real job on Flink. Each would fail quietly after an
 * upgrade, so each must be seen to take effect.
 */
public class RunningInsidesTest {
  private static final int SUBTASKS = 3;
  private static final Map<String, CompletableFuture<Object>> SEEN = new ConcurrentHashMap<>();

  @ClassRule public static final TemporaryFolder FOLDER = new TemporaryFolder();
  private static Engine engine;
  private static List<Integer> keys;
  private static Execution job;

  private static CompletableFuture<Object> slot(String what) {
    return SEEN.computeIfAbsent(what, unused -> new CompletableFuture<>());
  }

  private static Object seen(String what) throws Exception {
    try {
      return slot(what).get(1, TimeUnit.MINUTES);
    } catch (TimeoutException e) {
      throw new AssertionError("never seen: " + what, e);
    }
  }

  /** Named as the real outbox is, since that is how its finalizer finds it. */
  private static final class OutboxFn extends DoFn<KV<Integer, Long>, Long> {
    @StateId("last")
    private final StateSpec<ValueState<Long>> lastSpec = StateSpecs.value();

    @TimerId("never")
    private final TimerSpec neverSpec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(
        ProcessContext context,
        @StateId("last") ValueState<Long> last,
        @TimerId("never") Timer timer,
        BundleFinalizer finalizer) {
      FlinkBundles.finishRegularly(context);
      last.write(context.element().getValue());
      slot("finalizer").complete(finalizer.getClass());
      slot("watermark").complete(Watermarks.isVisibleIn(context) && Watermarks.isVisibleIn(timer));
      slot("task of " + context.element().getKey()).complete(Thread.currentThread());
    }

    @OnTimer("never")
    public void never() {}

    @FinishBundle
    public void finish() {
      if (Stream.of(new Throwable().getStackTrace())
          .anyMatch(frame -> frame.getClassName().equals(FlinkBundles.class.getName()))) {
        slot("a bundle ended by FlinkBundles").complete(true);
      }
    }
  }

  private static Pipeline pipeline(String step) {
    Pipeline pipeline = Pipeline.create(engine.options("insides"));
    List<Integer> spread = SubtaskKeys.upTo(SUBTASKS, pipeline.getOptions());
    keys = spread;
    pipeline
        .apply("Read", GenerateSequence.from(0).withRate(1, Duration.millis(5)))
        .apply(
            "Key",
            WithKeys.<Integer, Long>of(number -> spread.get((int) (number % SUBTASKS)))
                .withKeyType(TypeDescriptors.integers()))
        .apply(step, ParDo.of(new OutboxFn()));
    return pipeline;
  }

  private static String uri(String name) {
    return FOLDER.getRoot().toPath().resolve(name).toUri().toString();
  }

  @BeforeClass
  public static void start() {
    engine =
        new Engine(
            Engine.Runner.FLINK,
            SUBTASKS,
            null,
            FlinkSettings.withCheckpoints(
                FlinkSettings.Backend.HEAP, 3_600_000, uri("checkpoints"), uri("savepoints")),
            List.of());
    job = engine.start(pipeline("Last"));
  }

  @AfterClass
  public static void end() throws Exception {
    job.cancel();
  }

  @Test
  public void flinkBundlesEndsBundles() throws Exception {
    seen("a bundle ended by FlinkBundles");
  }

  @Test
  public void theOutboxGetsTheRepeatingFinalizer() throws Exception {
    assertEquals(RepeatingFinalizer.class, seen("finalizer"));
  }

  @Test
  public void theClassicRunnerIsKnownToShowItsWatermark() throws Exception {
    assertEquals(true, seen("watermark"));
  }

  @Test
  public void subtaskKeysReachDifferentSubtasks() throws Exception {
    Set<Object> tasks = ConcurrentHashMap.newKeySet();
    for (int key : keys) {
      tasks.add(seen("task of " + key));
    }
    assertEquals(SUBTASKS, tasks.size());
  }

  @Test
  public void aSavepointHasAnIdAndNamesItsSteps() throws Exception {
    // The other tests need the job until they have seen it at work.
    flinkBundlesEndsBundles();
    subtaskKeysReachDifferentSubtasks();
    String savepoint = job.stop(uri("savepoints"));

    assertEquals(
        Restore.load(savepoint).getCheckpointId(), SavedMetadata.idIn(Locations.of(savepoint)));
    assertTrue(SavedMetadata.idIn(Locations.of(uri("savepoints"))) < 0);
    Restore restore = new Restore(savepoint, uri("fitted"), List.of());
    assertThat(
        assertThrows(BadInput.class, () -> engine.start(pipeline("Renamed"), List.of(), restore))
            .getMessage(),
        containsString("no longer has: 'Last';"));
  }
}
