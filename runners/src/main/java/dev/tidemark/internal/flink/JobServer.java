package dev.tidemark.internal.flink;

import dev.tidemark.internal.console.Scratch;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.runners.flink.FlinkJobInvoker;
import org.apache.beam.runners.flink.FlinkJobServerDriver;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.runners.jobsubmission.JobInvocation;
import org.apache.beam.runners.jobsubmission.PortablePipelineRunner;
import org.apache.commons.io.file.PathUtils;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;

/**
 * Flink's job server for the Fn API, in this process and on loopback, with an embedded engine for
 * each job.
 */
public final class JobServer implements AutoCloseable {
  private final int defaultParallelism;
  private final IntFunction<Configuration> settingsFor;
  private final FlinkJobServerDriver driver;
  private final Path artifacts;
  private final String endpoint;
  private final Set<JobClient> jobs = ConcurrentHashMap.newKeySet();

  /**
   * Starts the server.
   *
   * @param port 0 for any free one
   * @param settingsFor gives the configuration of a job with some parallelism
   */
  public JobServer(int port, int defaultParallelism, IntFunction<Configuration> settingsFor)
      throws IOException {
    this.defaultParallelism = defaultParallelism;
    this.settingsFor = settingsFor;
    Grpc.quieten();
    artifacts = Files.createTempDirectory(Scratch.folder(), "tidemark-artifacts");
    FlinkJobServerDriver.FlinkServerConfiguration settings =
        FlinkJobServerDriver.parseArgs(
            new String[] {
              "--job-host=127.0.0.1",
              "--job-port=" + port,
              "--artifact-port=0",
              "--expansion-port=0",
              "--artifacts-dir=" + artifacts
            });
    driver = FlinkJobServerDriver.fromConfig(settings, () -> new Invoker(settings));
    try {
      endpoint = driver.start();
    } catch (IOException e) {
      close();
      throw new BadInput("cannot listen on 127.0.0.1:" + port + ": " + e.getMessage(), e);
    }
  }

  /** As HOST:PORT. */
  public String endpoint() {
    return endpoint;
  }

  /** The server's own way to cancel a job only stops waiting for it. */
  private void cancelJobs() {
    for (JobClient job : jobs) {
      job.cancel()
          .thenCompose(cancelled -> job.getJobExecutionResult())
          .handle((result, failure) -> true)
          .join();
    }
  }

  @Override
  public void close() throws IOException {
    cancelJobs();
    driver.stop();
    PathUtils.deleteDirectory(artifacts);
  }

  private final class Invoker extends FlinkJobInvoker {
    Invoker(FlinkJobServerDriver.FlinkServerConfiguration settings) {
      super(settings);
    }

    @Override
    protected JobInvocation createJobInvocation(
        String id,
        String token,
        org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.util.concurrent
                .ListeningExecutorService
            executor,
        RunnerApi.Pipeline pipeline,
        FlinkPipelineOptions options,
        PortablePipelineRunner runner) {
      if (options.getParallelism() < 1) {
        options.setParallelism(defaultParallelism);
      }
      return super.createJobInvocation(
          id,
          token,
          executor,
          pipeline,
          options,
          (proto, info) -> {
            new Environment(settingsFor.apply(options.getParallelism())).offerToBeam();
            return runner.run(proto, info);
          });
    }
  }

  /** Beam has no option for Flink's configuration, but it runs in the environment that it finds. */
  private final class Environment extends StreamExecutionEnvironment {
    Environment(Configuration config) {
      super(config);
    }

    void offerToBeam() {
      initializeContextEnvironment(
          fromBeam -> {
            resetContextEnvironment();
            configure(fromBeam);
            return this;
          });
    }

    @Override
    public JobClient executeAsync(StreamGraph graph) throws Exception {
      JobClient job = super.executeAsync(graph);
      jobs.add(job);
      var unused = job.getJobExecutionResult().whenComplete((result, failure) -> jobs.remove(job));
      return job;
    }
  }
}
