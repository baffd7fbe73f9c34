package dev.tidemark.internal.engine;

import dev.tidemark.internal.flink.EmbeddedFlink;
import dev.tidemark.internal.flink.JobServer;
import dev.tidemark.internal.flink.Restore;
import dev.tidemark.internal.flink.Submission;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.options.RecommendedOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.beam.runners.direct.DirectOptions;
import org.apache.beam.runners.direct.DirectRunner;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.runners.flink.FlinkRunner;
import org.apache.beam.runners.portability.PortableRunner;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.PortablePipelineOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.jspecify.annotations.Nullable;

/**
 * Which runner a pipeline runs on, and how.
 *
 * @param parallelism 0 to leave it to the engine
 * @param master the address of a cluster or a job server, or null for an engine in this process or
 *     the one of {@code flink run}
 * @param beamArguments Beam's own options, which win over the defaults here
 */
public record Engine(
    Runner runner,
    int parallelism,
    @Nullable String master,
    Configuration flink,
    List<String> beamArguments) {
  public enum Runner {
    FLINK,
    DIRECT,
    PORTABLE
  }

  private static final int MOST_DEFAULT_PARALLELISM = 8;

  private static final Map<String, String> DIRECT_TUNING =
      Map.of("blockOnRun", "false", "enforceImmutability", "false", "enforceEncodability", "false");

  /**
   * Starts a job server whose jobs run in this process.
   *
   * @param port 0 for any free one
   */
  public static JobServer jobServer(int port, Configuration flink) throws IOException {
    return new JobServer(
        port,
        defaultParallelism(),
        parallelism -> {
          Configuration config = FlinkSettings.embedded(parallelism);
          config.addAll(flink);
          return config;
        });
  }

  public boolean isRemote() {
    if (runner == Runner.PORTABLE) {
      return beamArguments.stream()
          .anyMatch(
              argument -> argument.matches("--defaultEnvironmentType=(?!LOOPBACK|EMBEDDED).*"));
    }
    return master != null || Submission.underFlinkClient();
  }

  private static int defaultParallelism() {
    return Math.min(Runtime.getRuntime().availableProcessors(), MOST_DEFAULT_PARALLELISM);
  }

  /** Begins, in the background, whatever part of the start does not depend on the job. */
  public void prepare() {
    if (runner == Runner.FLINK && !isRemote()) {
      EmbeddedFlink.prepare();
    }
  }

  public PipelineOptions options(String jobName) {
    Map<String, String> defaults =
        new TreeMap<>(runner == Runner.DIRECT ? DIRECT_TUNING : Map.of("disableMetrics", "true"));
    if (runner == Runner.PORTABLE) {
      // The steps run in this process, where the inputs, the terminal and the job's own code are.
      defaults.put("defaultEnvironmentType", "LOOPBACK");
      defaults.put("enableLogViaFnApi", "false");
      // Without metrics the job server never notices that a job has ended.
      defaults.put("disableMetrics", "false");
      // A timer that sets the next one needs a bundle for each step.
      defaults.put("maxBundleTimeMills", "50");
      // Beam wants one before the pipeline is built; an embedded server's is known only later.
      defaults.put("jobEndpoint", master == null ? "embedded" : master);
    }
    defaults.put("jobName", jobName);
    // Metrics cost time per result, so they are on only where somebody can read them.
    if (runner == Runner.FLINK && (isRemote() || flink.contains(RestOptions.BIND_PORT))) {
      defaults.put("disableMetrics", "false");
    }
    if (parallelism > 0 || !isRemote()) {
      int chosen = parallelism > 0 ? parallelism : defaultParallelism();
      defaults.put(
          runner == Runner.DIRECT ? "targetParallelism" : "parallelism", String.valueOf(chosen));
    }
    List<String> arguments = new ArrayList<>(beamArguments);
    for (String argument : beamArguments) {
      String name = argument.replaceFirst("^--([^=]*).*", "$1");
      if (Set.of("runner", "flinkMaster", "jobEndpoint", "savepointPath").contains(name)) {
        throw new BadInput(
            "--"
                + name
                + " cannot be passed to Beam; use --runner, --flink-master, --job-endpoint or --from-savepoint before the --");
      }
      defaults.remove(name);
    }
    defaults.forEach((name, value) -> arguments.add("--" + name + "=" + value));
    Class<? extends PipelineOptions> type =
        runner == Runner.DIRECT ? DirectOptions.class : FlinkPipelineOptions.class;
    PipelineOptions options =
        PipelineOptionsFactory.fromArgs(arguments.toArray(String[]::new)).as(type);
    options.setRunner(
        switch (runner) {
          case FLINK -> FlinkRunner.class;
          case DIRECT -> DirectRunner.class;
          case PORTABLE -> PortableRunner.class;
        });
    if (runner == Runner.PORTABLE && !isRemote()) {
      options.as(PortablePipelineOptions.class).setFilesToStage(List.of());
    }
    return runner == Runner.DIRECT ? options : RecommendedOptions.applyTo(options);
  }

  public Execution start(Pipeline pipeline) {
    return start(pipeline, List.of(), null);
  }

  /** The jars hold code that is not on this program's class path. */
  public Execution start(Pipeline pipeline, List<Path> jars, @Nullable Restore restore) {
    return switch (runner) {
      case FLINK -> FlinkExecution.start(pipeline, this, jars, restore);
      case DIRECT -> new DirectExecution(pipeline.run());
      case PORTABLE -> PortableExecution.start(pipeline, this);
    };
  }
}
