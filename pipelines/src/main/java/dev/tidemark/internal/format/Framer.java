package dev.tidemark.internal.format;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Cuts an input into records. */
public interface Framer extends Closeable {
  /** Returns null at the end. The frame is valid until the next call, unless it is {@code kept}. */
  @Nullable Frame next() throws IOException;

  /** Moves past records, to one's start or the end, until it is at least at this offset. */
  default void skipTo(long offset) throws IOException {
    boolean more = true;
    while (more && offset() < offset) {
      more = next() != null;
    }
  }

  /** Whether records start where lines do, though not at every line. */
  default boolean followsLines() {
    return false;
  }

  /** Where the search for the next record starts: a byte offset, or in Parquet a count of rows. */
  long offset();

  /** The number of the next line or, where lines mean nothing, of the next record. */
  long line();

  /** Closes what the framer opened itself, which is not the stream that it was given. */
  @Override
  default void close() throws IOException {}
}
