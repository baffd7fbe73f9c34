package dev.tidemark.internal.engine;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.sdk.Pipeline;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.JobListener;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** A job on Flink. */
final class FlinkExecution implements Execution {
  private final JobClient job;
  private final boolean detached;
  private final CompletableFuture<JobExecutionResult> result;

  private FlinkExecution(JobClient job, boolean detached) {
    this.job = job;
    this.detached = detached;
    result = detached ? new CompletableFuture<>() : job.getJobExecutionResult();
  }

  static FlinkExecution start(Pipeline pipeline, Engine engine) {
    FlinkPipelineOptions options = pipeline.getOptions().as(FlinkPipelineOptions.class);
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
    StreamExecutionEnvironment environment =
        Engine.underFlinkClient()
            ? StreamExecutionEnvironment.getExecutionEnvironment(config)
            : new StreamExecutionEnvironment(config);
    AtomicReference<JobClient> submitted = new AtomicReference<>();
    environment.registerJobListener(
        new JobListener() {
          @Override
          public void onJobSubmitted(@Nullable JobClient job, @Nullable Throwable failure) {
            submitted.set(job);
          }

          @Override
          public void onJobExecuted(
              @Nullable JobExecutionResult result, @Nullable Throwable failure) {}
        });
    Context.runIn(environment, pipeline);
    return new FlinkExecution(
        requireNonNull(submitted.get()),
        !environment.getConfiguration().get(DeploymentOptions.ATTACHED));
  }

  /**
   * Beam has no option for Flink's configuration and hides the job's client, but it runs in the
   * environment that it finds.
   */
  private static final class Context extends StreamExecutionEnvironment {
    static synchronized void runIn(StreamExecutionEnvironment environment, Pipeline pipeline) {
      initializeContextEnvironment(
          fromBeam -> {
            environment.configure(fromBeam);
            return environment;
          });
      try {
        pipeline.run();
      } finally {
        resetContextEnvironment();
      }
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
  public void cancel() throws ExecutionException, InterruptedException {
    if (!result.isDone()) {
      job.cancel().get();
    }
    result.handle((done, cancelled) -> true).get();
  }

  @Override
  public Path stop(Path savepoints) throws ExecutionException, InterruptedException {
    String savepoint =
        job.stopWithSavepoint(false, "file:" + savepoints, SavepointFormatType.CANONICAL).get();
    result.get();
    return Path.of(savepoint.replaceFirst("^file:", ""));
  }

  @Override
  public boolean isDetached() {
    return detached;
  }
}
