package dev.tidemark.job;

import java.io.Serializable;

/**
 * What lies between a job's inputs and its outputs. The command supplies both ends, the engine,
 * recovery and the summary.
 *
 * <p>Fields marked with picocli's {@code @Option} are the job's own options, and are set before any
 * method here is called. A job needs a constructor without arguments. It is serializable so that
 * its lambdas can use those fields on any worker.
 *
 * <pre>{@code
 * public final class Bursts implements Job {
 *   public void define(JobContext job) {
 *     var bursts = job.input().apply("Count", TimeoutCount.of(Duration.standardMinutes(1)));
 *     job.results(bursts.results());
 *     job.sideOutputs(bursts);
 *   }
 * }
 * }</pre>
 */
@FunctionalInterface
public interface Job extends Serializable {
  /** Says which fields are read where the command line does not. By default it must say so. */
  default void fields(Fields fields) {}

  /**
   * Names the job's tables, and its inputs if it has several. It is called before the options are
   * read, since it adds to them.
   */
  default void inputs(NamedInputs inputs) {}

  /**
   * Builds the pipeline. State is stored under the names of its steps, so give each block a name
   * and keep it.
   *
   * @throws IllegalArgumentException if the options do not go together; its message is shown
   */
  void define(JobContext job);
}
