package dev.tidemark.internal.sink;

import dev.tidemark.internal.files.Location;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/**
 * One kind of place for all the outputs of a job. To add one, implement this and list its address.
 */
public interface Output {
  /**
   * One run of a job.
   *
   * @param id stays the same when the run resumes
   * @param job the name by which {@link Notices} reach the command
   */
  record Run(String id, String job, Set<OutputName> outputs, boolean resumes) {}

  /** What must stay the same when a run resumes. It holds no secret. */
  String identity();

  /** Makes the place ready for a run. Throws {@link BadInput} if it cannot be used. */
  Destination claim(Run run) throws IOException;

  /** How many writers the claimed destination can use. */
  default int mostWriters() {
    return 1;
  }

  /** Whether chunks must come with their {@link Columns}. */
  default boolean hasTypes() {
    return false;
  }

  /** Where a run without a state directory may keep its spool, if every worker can reach it. */
  default @Nullable Location spool() {
    return null;
  }

  /** Set if a run without a state directory needs no outbox. */
  default @Nullable Direct direct() {
    return null;
  }

  /** A way straight out. */
  @FunctionalInterface
  interface Direct {
    void attach(PCollection<Chunk> chunks, List<Integer> writers, boolean finite);
  }

  /** What went wrong with single rows, which the summary cannot know. */
  default List<String> warnings() throws IOException {
    return List.of();
  }

  /** Ends a run whose input has ended. */
  default void finish(byte[] summary, Collection<OutputName> outputs) throws IOException {}

  /** Cleans up after a run that cannot be resumed. */
  default void abandon() throws IOException {}
}
