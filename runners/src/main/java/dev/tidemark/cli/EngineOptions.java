package dev.tidemark.cli;

import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.engine.FlinkSettings;
import dev.tidemark.internal.flink.SubtaskKeys;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.recovery.RunFile;
import dev.tidemark.internal.run.Recovery;
import dev.tidemark.options.KeyingOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Options for the runner and for recovery. */
final class EngineOptions {
  @Option(
      names = "--runner",
      paramLabel = "flink|direct|portable",
      description = "Where the job runs (default: flink, in this process).")
  Engine.Runner runner = Engine.Runner.FLINK;

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      description = "Parallel workers (default: the cores, at most 8).")
  @Nullable Integer parallelism;

  @Option(
      names = "--flink-master",
      paramLabel = "HOST:PORT",
      description = "Submit to this Flink cluster.")
  @Nullable String master;

  @Option(
      names = "--job-endpoint",
      paramLabel = "HOST:PORT",
      description = "With --runner portable, use this job server (default: one in this process).")
  @Nullable String jobEndpoint;

  @Option(
      names = "--keying",
      paramLabel = "per-key|sharded",
      converter = KeyingConverter.class,
      description =
          "Keep state per key, or in 128 shards, which is faster (default: sharded with --runner flink, otherwise per-key).")
  KeyingOptions.@Nullable Keying keying;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR|URI",
      description =
          "Keep checkpoints here; the same command then resumes, with output exactly once.")
  @Nullable String stateDir;

  @Option(
      names = "--checkpoint-interval",
      paramLabel = "DURATION",
      description = "Time between checkpoints, and so between publications (default: 10s).")
  Duration checkpointInterval = Duration.standardSeconds(10);

  @Option(
      names = "--state-backend",
      paramLabel = "heap|rocksdb",
      description = "Where state lives (default: rocksdb with --state-dir, otherwise heap).")
  FlinkSettings.@Nullable Backend backend;

  @Option(
      names = "--from-savepoint",
      paramLabel = "DIR|URI",
      description = "Start from this savepoint.")
  @Nullable String savepoint;

  @Option(
      names = "--discard-state",
      paramLabel = "STEP",
      description =
          "Resume without the saved state of a step that the job no longer has; repeatable.")
  List<String> discarded = new ArrayList<>();

  @Option(
      names = "--dashboard",
      arity = "0..1",
      fallbackValue = "8081",
      paramLabel = "PORT",
      description = "Show Flink's dashboard on this loopback port (8081 if not given).")
  @Nullable Integer dashboard;

  @Parameters(
      paramLabel = "-- BEAM_OPTION",
      description = "Beam's own options, such as --maxBundleSize=1000.")
  List<String> beamArguments = new ArrayList<>();

  void check() {
    for (String argument : beamArguments) {
      if (!argument.startsWith("--")) {
        throw new BadInput(
            "unexpected argument '"
                + argument
                + "'; repeat --input for each input, and quote a glob");
      }
    }
    if (stateDir != null || savepoint != null) {
      FlinkSettings.refuseOverrides(beamArguments);
    }
    if (parallelism != null && (parallelism < 1 || parallelism > SubtaskKeys.MOST_SUBTASKS)) {
      throw new BadInput(
          "--parallelism must be between 1 and "
              + SubtaskKeys.MOST_SUBTASKS
              + ", but was "
              + parallelism);
    }
    if (checkpointInterval.getMillis() < 10) {
      throw new BadInput("--checkpoint-interval must be at least 10ms");
    }
    if (runner != Engine.Runner.FLINK
        && Stream.of(master, stateDir, backend, savepoint, dashboard).anyMatch(Objects::nonNull)) {
      throw new BadInput(
          "--flink-master, --state-dir, --state-backend, --from-savepoint and --dashboard need --runner flink");
    }
    if (jobEndpoint != null && runner != Engine.Runner.PORTABLE) {
      throw new BadInput("--job-endpoint needs --runner portable");
    }
    if (dashboard != null && (master != null || dashboard < 1 || dashboard > 0xFFFF)) {
      throw new BadInput(
          "--dashboard takes a port from 1 to 65535, and is for the embedded engine");
    }
  }

  Recovery recovery(Map<String, String> meaning, Function<String, RunFile.Change> changes) {
    return new Recovery(
        stateDir, savepoint, checkpointInterval.getMillis(), backend, discarded, meaning, changes);
  }

  /** Only a user's own code has counters to show. */
  Engine engine(boolean withCounters) {
    Configuration flink = new Configuration();
    if (dashboard != null) {
      flink.set(RestOptions.BIND_PORT, dashboard.toString());
    }
    List<String> arguments = new ArrayList<>(beamArguments);

    if (keying != null) {
      arguments.add("--keying=" + keying);
    }
    if (withCounters
        && runner == Engine.Runner.FLINK
        && arguments.stream().noneMatch(given -> given.startsWith("--disableMetrics"))) {
      arguments.add("--disableMetrics=false");
    }
    return new Engine(
        runner,
        parallelism == null ? 0 : parallelism,
        jobEndpoint != null ? jobEndpoint : master,
        flink,
        arguments);
  }
}
