package dev.tidemark.internal.sink;

import dev.tidemark.internal.files.Location;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where an outbox publishes. Output is numbered by its position in the outbox, so none goes out
 * twice.
 */
public interface Destination extends Serializable {
  /** Opens it for one writer, which has a folder of its own for what it must remember. */
  Delivery open(int writer, Location notes) throws IOException;

  /** Shares a chunk's lines out among some writers. The first share keeps the counts. */
  default List<Chunk> split(Chunk chunk, int writers) {
    return List.of(chunk);
  }

  /** Whether a writer should publish now, or let more gather. The end of a run publishes all. */
  default boolean isDue(long waitingBytes, long waitedMillis) {
    return true;
  }

  /** An outage, which is waited out. The delivery may or may not have gone through. */
  final class Unavailable extends IOException {
    private static final long serialVersionUID = 1;

    public Unavailable(String message, Exception cause) {
      super(message, cause);
    }
  }

  /** A step that writes to disk. */
  @FunctionalInterface
  interface Step {
    void run() throws IOException;
  }

  /** Chunks, read one at a time. */
  @FunctionalInterface
  interface Chunks {
    @Nullable Chunk next() throws IOException;
  }

  /** An open destination. */
  interface Delivery extends Closeable {
    /**
     * Finishes or undoes a delivery that a crash interrupted, and returns how far output has really
     * gone.
     */
    default long recover(long noted) throws IOException {
      return noted;
    }

    /** The end of a delivery that was interrupted and must be made again just as it was, or 0. */
    default long unfinished() throws IOException {
      return 0;
    }

    /**
     * Delivers the chunks up to a position, and runs {@code note} once they can no longer be lost.
     */
    void deliver(Chunks chunks, long position, Step note) throws IOException;

    @Override
    default void close() throws IOException {}
  }

  /**
   * The {@link OutputListener} of a job. A crash between printing and noting repeats those lines.
   */
  record Printed(String job) implements Destination {
    @Override
    public Delivery open(int writer, Location notes) {
      return (chunks, position, note) -> {
        for (Chunk chunk = chunks.next(); chunk != null; chunk = chunks.next()) {
          OutputListener.of(job).orElseThrow().print(chunk);
        }
        note.run();
      };
    }
  }
}
