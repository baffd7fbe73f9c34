package dev.tidemark.internal.engine;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.usercode.Jars;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.HeartbeatManagerOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.NettyShuffleEnvironmentOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.RpcOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.core.execution.CheckpointingMode;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.jspecify.annotations.Nullable;

/** Flink's configuration for each way of running. */
public final class FlinkSettings {
  /** Where keyed state lives. */
  public enum Backend {
    HEAP,
    ROCKSDB
  }

  private static final String LOOPBACK = "127.0.0.1";
  private static final String TIMERS = "state.backend.rocksdb.timer-service.factory";

  private static final Duration FOR_EVER = Duration.ofDays(24);

  /** Beam's options that would change how checkpoints are taken, kept or restored. */
  private static final Pattern CHECKPOINT_OPTIONS =
      Pattern.compile(
          "--(checkpointingMode|checkpointingInterval|unalignedCheckpointEnabled|forceUnalignedCheckpointEnabled|numConcurrentCheckpoints|allowNonRestoredState|externalizedCheckpointsEnabled|retainExternalizedCheckpointsOnCancellation|stateBackend|stateBackendFactory|stateBackendStoragePath|finishBundleBeforeCheckpointing(?==false))(=.*)?");

  private FlinkSettings() {}

  public static void refuseOverrides(List<String> beamArguments) {
    for (String argument : beamArguments) {
      Matcher option = CHECKPOINT_OPTIONS.matcher(argument);
      if (option.matches()) {
        throw new BadInput(
            "--"
                + option.group(1)
                + " cannot be passed to Beam with --state-dir, since exactly-once output rests on it; see --checkpoint-interval and --state-backend");
      }
    }
  }

  /**
   * Packs and chunks are few, so each is sent at once, and no thread need wake to look for them.
   */
  public static void forShardedStream(Configuration config) {
    config.set(ExecutionOptions.BUFFER_TIMEOUT, Duration.ZERO);
  }

  /** Each key has timers of its own there, which must not fill the heap. */
  public static void forKeyingPerKey(Configuration config) {
    config.setString(TIMERS, "ROCKSDB");
  }

  public static Configuration withoutCheckpoints(@Nullable Backend backend) {
    Configuration config = new Configuration();
    config.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
    // Bundles already gather records, so a network buffer need not wait for more.
    config.set(ExecutionOptions.BUFFER_TIMEOUT, Duration.ofMillis(10));
    if (backend != null) {
      config.set(
          StateBackendOptions.STATE_BACKEND, backend == Backend.ROCKSDB ? "rocksdb" : "hashmap");
    }
    config.setString("state.backend.rocksdb.use-bloom-filter", "true");
    // Whole index and filter blocks of a large state outgrow the cache, and are read for every key.
    config.setString("state.backend.rocksdb.memory.partitioned-index-filters", "true");
    // A shard has one timer, so they are few.
    config.setString(TIMERS, "HEAP");
    return config;
  }

  public static Configuration withCheckpoints(
      Backend backend, long interval, String checkpoints, String savepoints) {
    Configuration config = withoutCheckpoints(backend);
    config.set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofMillis(interval));
    config.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, checkpoints);
    config.set(CheckpointingOptions.SAVEPOINT_DIRECTORY, savepoints);
    config.set(CheckpointingOptions.INCREMENTAL_CHECKPOINTS, true);
    // These are Flink's defaults. Setting them keeps a cluster or "flink run -D" from changing
    // them.
    config.set(CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE, CheckpointingMode.EXACTLY_ONCE);
    config.set(CheckpointingOptions.ENABLE_UNALIGNED, false);
    config.set(CheckpointingOptions.MAX_CONCURRENT_CHECKPOINTS, 1);
    config.set(CheckpointingOptions.CHECKPOINT_STORAGE, "filesystem");
    config.set(CheckpointingOptions.CREATE_CHECKPOINT_SUB_DIR, true);
    config.set(CheckpointingOptions.ENABLE_CHECKPOINTS_AFTER_TASKS_FINISH, true);
    config.set(
        CheckpointingOptions.CHECKPOINTING_INTERVAL_DURING_BACKLOG, Duration.ofMillis(interval));
    config.set(StateRecoveryOptions.SAVEPOINT_IGNORE_UNCLAIMED_STATE, false);
    config.set(StateRecoveryOptions.RESTORE_MODE, RecoveryClaimMode.NO_CLAIM);
    config.set(StateRecoveryOptions.APPROXIMATE_LOCAL_RECOVERY, false);
    config.set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.STREAMING);
    config.set(
        CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
        ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);

    // Gives up in the end, so that a full disk fails the run.
    config.set(RestartStrategyOptions.RESTART_STRATEGY, "exponential-delay");
    config.set(RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS, 5);
    config.set(
        RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_RESET_BACKOFF_THRESHOLD,
        Duration.ofMinutes(10).plusMillis(3 * interval));
    return config;
  }

  /** An engine in this process, which listens on loopback only and accepts no jars. */
  public static Configuration embedded(int parallelism) {
    Configuration config = new Configuration();
    config.set(DeploymentOptions.TARGET, "local");
    config.set(DeploymentOptions.ATTACHED, true);
    for (ConfigOption<String> host :
        List.of(
            RestOptions.ADDRESS,
            RestOptions.BIND_ADDRESS,
            JobManagerOptions.BIND_HOST,
            TaskManagerOptions.HOST,
            TaskManagerOptions.BIND_HOST)) {
      config.set(host, LOOPBACK);
    }
    config.set(WebOptions.SUBMIT_ENABLE, false);
    // The parts of one process cannot lose each other, however long it is suspended.
    config.set(HeartbeatManagerOptions.HEARTBEAT_TIMEOUT, FOR_EVER);
    config.set(HeartbeatManagerOptions.HEARTBEAT_RPC_FAILURE_THRESHOLD, -1);
    config.set(RpcOptions.ASK_TIMEOUT_DURATION, FOR_EVER);
    config.set(CheckpointingOptions.CHECKPOINTING_TIMEOUT, FOR_EVER);
    config.set(CoreOptions.CHECK_LEAKED_CLASSLOADER, false);
    // A job's jar may hold a copy of Tidemark, which the command would never hear from.
    config.set(CoreOptions.CLASSLOADER_RESOLVE_ORDER, "parent-first");
    config.set(TaskManagerOptions.NUM_TASK_SLOTS, parallelism);
    config.set(TaskManagerOptions.MANAGED_MEMORY_SIZE, MemorySize.ofMebiBytes(256L * parallelism));
    MemorySize network =
        MemorySize.ofMebiBytes(24L * parallelism + (long) parallelism * parallelism / 2);
    config.set(TaskManagerOptions.NETWORK_MEMORY_MIN, network);
    config.set(TaskManagerOptions.NETWORK_MEMORY_MAX, network);
    config.set(NettyShuffleEnvironmentOptions.NETWORK_SORT_SHUFFLE_MIN_BUFFERS, 32);
    return config;
  }

  static Configuration cluster(String master) {
    Matcher address = Pattern.compile("(?:http://)?([^/]+):(\\d{1,5})/?").matcher(master);
    if (!address.matches()) {
      throw new BadInput("--flink-master takes HOST:PORT, but was '" + master + "'");
    }

    Configuration config = new Configuration();
    config.set(DeploymentOptions.TARGET, "remote");
    config.set(DeploymentOptions.ATTACHED, true);
    config.set(RestOptions.ADDRESS, address.group(1));
    config.set(RestOptions.PORT, Integer.parseInt(address.group(2)));
    config.set(RestOptions.RETRY_MAX_ATTEMPTS, 5);
    config.set(org.apache.flink.configuration.PipelineOptions.JARS, classPathAsJars());
    return config;
  }

  private static List<String> classPathAsJars() {
    try {
      List<String> jars = new ArrayList<>();
      for (Path entry : Jars.classPath()) {
        jars.add(Jars.of(entry).toUri().toString());
      }
      return jars;
    } catch (IOException e) {
      throw new UncheckedIOException("cannot pack the class path for the cluster", e);
    }
  }
}
