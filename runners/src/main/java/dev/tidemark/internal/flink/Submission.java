package dev.tidemark.internal.flink;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.record.BadInput;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.jspecify.annotations.Nullable;

/**
 * Beam has no option for Flink's configuration and hides the job's client, but it runs in the
 * environment that it finds.
 */
public final class Submission extends StreamExecutionEnvironment {
  private final StreamExecutionEnvironment target;
  private final @Nullable Restore restore;
  private final @Nullable String relayedJob;
  private final List<Path> jars;
  private final SourceFailures failures = new SourceFailures();
  private @Nullable JobClient job;
  private @Nullable BadInput refusal;

  public Submission(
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

  /** Whether this program was started by Flink's own client. */
  public static boolean underFlinkClient() {
    return Submission.class.getClassLoader() instanceof URLClassLoader
        && !areExplicitEnvironmentsAllowed();
  }

  public SourceFailures failures() {
    return failures;
  }

  /** The pinned settings win over those that Beam finds in Flink's configuration file. */
  public JobClient run(Pipeline pipeline, Configuration pinned) {
    // The environment that Beam finds is one per process.
    synchronized (Submission.class) {
      initializeContextEnvironment(
          fromBeam -> {
            configure(fromBeam);
            configure(pinned);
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
    if (restore == null
        && !target
            .getConfiguration()
            .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
            .isPresent()) {
      SubtaskKeys.keepKeyGroups(graph);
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
