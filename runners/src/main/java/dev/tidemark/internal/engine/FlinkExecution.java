package dev.tidemark.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.BadInput;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.beam.runners.core.metrics.MetricsContainerStepMap;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.runners.flink.metrics.FlinkMetricContainer;
import org.apache.beam.sdk.Pipeline;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.DefaultExecutorServiceLoader;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.jspecify.annotations.Nullable;

/** A job on Flink. */
final class FlinkExecution implements Execution {
  private static final long ASK_EVERY = TimeUnit.SECONDS.toNanos(3);
  private static final Duration SAVEPOINT_PATIENCE = Duration.ofSeconds(20);

  private final JobClient job;
  private final boolean detached;
  private final CompletableFuture<JobExecutionResult> result;
  private final Set<String> seenNotices = new HashSet<>();
  private @Nullable CompletableFuture<Map<String, Object>> accumulators;
  private long askedAt = System.nanoTime();

  FlinkExecution(JobClient job, boolean detached, SourceFailures failures) {
    this.job = job;
    this.detached = detached;
    result = detached ? new CompletableFuture<>() : failures.explain(job.getJobExecutionResult());
  }

  static FlinkExecution start(
      Pipeline pipeline, Engine engine, List<Path> jars, @Nullable Restore restore) {
    FlinkPipelineOptions options = pipeline.getOptions().as(FlinkPipelineOptions.class);
    if (!engine.isRemote()) {
      EmbeddedFlink.prepare(pipeline);
    }
    options.setAttachedMode(false);
    // Otherwise Beam scans the class path for files to stage, which only a remote master of its own
    // uses.
    options.setFilesToStage(List.of());
    Configuration config =
        Engine.underFlinkClient()
            ? new Configuration()
            : engine.master() != null
                ? FlinkSettings.cluster(engine.master())
                : FlinkSettings.embedded(options.getParallelism());
    config.addAll(engine.flink());
    if (restore != null) {
      config.set(StateRecoveryOptions.SAVEPOINT_PATH, restore.fitted());
    }
    StreamExecutionEnvironment environment =
        Engine.underFlinkClient()
            ? StreamExecutionEnvironment.getExecutionEnvironment(config)
            : new StreamExecutionEnvironment(
                engine.master() == null ? new EmbeddedFlink() : new DefaultExecutorServiceLoader(),
                config,
                Thread.currentThread().getContextClassLoader());
    Submission submission =
        new Submission(environment, jars, restore, engine.isRemote() ? options.getJobName() : null);
    return new FlinkExecution(
        submission.run(pipeline),
        !environment.getConfiguration().get(DeploymentOptions.ATTACHED),
        submission.failures);
  }

  /**
   * Beam has no option for Flink's configuration and hides the job's client, but it runs in the
   * environment that it finds.
   */
  private static final class Submission extends StreamExecutionEnvironment {
    private final StreamExecutionEnvironment target;
    private final @Nullable Restore restore;
    private final @Nullable String relayedJob;
    private final List<Path> jars;
    private final SourceFailures failures = new SourceFailures();
    private @Nullable JobClient job;
    private @Nullable BadInput refusal;

    Submission(
        StreamExecutionEnvironment target,
        List<Path> jars,
        @Nullable Restore restore,
        @Nullable String relayedJob) {
      super(
          Configuration.fromMap(target.getConfiguration().toMap()),
          Thread.currentThread().getContextClassLoader());
      this.jars = jars;
      this.target = target;
      this.restore = restore;
      this.relayedJob = relayedJob;
    }

    JobClient run(Pipeline pipeline) {
      // The environment that Beam finds is one per process.
      synchronized (Submission.class) {
        initializeContextEnvironment(
            fromBeam -> {
              configure(fromBeam);
              return this;
            });
        try {
          pipeline.run();
        } catch (RuntimeException e) {
          throw refusal == null ? e : refusal;
        } finally {
          resetContextEnvironment();
        }
      }
      return requireNonNull(job);
    }

    @Override
    public JobClient executeAsync(StreamGraph graph) throws Exception {
      try {
        if (restore != null) {
          restore.fitTo(graph);
        }
      } catch (BadInput e) {
        refusal = e;
        throw e;
      }
      RepeatingFinalizer.install(graph);
      if (relayedJob != null) {
        ProcessRelay.install(graph, relayedJob);
      } else {
        failures.watch(graph);
      }
      target.configure(getConfiguration(), getUserClassloader());
      // After our own jar, so that a copy of Tidemark in a user's jar is not the one that is
      // loaded.
      List<String> all =
          new ArrayList<>(
              target
                  .getConfiguration()
                  .getOptional(org.apache.flink.configuration.PipelineOptions.JARS)
                  .orElse(List.of()));
      jars.forEach(jar -> all.add(jar.toUri().toString()));
      target.configure(
          new Configuration().set(org.apache.flink.configuration.PipelineOptions.JARS, all));
      job = target.executeAsync(graph);
      return job;
    }
  }

  @Override
  public boolean await(long millis) throws ExecutionException, InterruptedException {
    try {
      result.get(millis, TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException e) {
      return false;
    }
  }

  @Override
  public Map<String, Long> counters() {
    MetricsContainerStepMap metrics =
        result.isDone() && !result.isCompletedExceptionally()
            ? result.join().getAccumulatorResult(FlinkMetricContainer.ACCUMULATOR_NAME)
            : null;
    return metrics == null
        ? Map.of()
        : Counters.of(MetricsContainerStepMap.asAttemptedOnlyMetricResults(metrics));
  }

  @Override
  public void cancel() throws ExecutionException, InterruptedException {
    if (!result.isDone()) {
      job.cancel().get();
    }
    result.handle((done, cancelled) -> true).get();
  }

  @Override
  public String stop(String savepoints) throws ExecutionException, InterruptedException {
    String savepoint = SavepointRequests.stop(job, savepoints, this::await, SAVEPOINT_PATIENCE);
    result.get();
    return savepoint;
  }

  @Override
  public List<String> takeNotices() {
    List<String> fresh = List.of();
    if (accumulators != null && accumulators.isDone()) {
      fresh =
          ProcessRelay.noticesIn(accumulators.exceptionally(failure -> Map.of()).join()).stream()
              .filter(seenNotices::add)
              .toList();
      accumulators = null;
    }
    if (accumulators == null && System.nanoTime() - askedAt > ASK_EVERY && !result.isDone()) {
      askedAt = System.nanoTime();
      accumulators = job.getAccumulators();
    }
    return fresh;
  }

  @Override
  public @Nullable String detachedId() {
    return detached ? job.getJobID().toString() : null;
  }
}
