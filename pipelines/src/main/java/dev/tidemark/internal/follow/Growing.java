package dev.tidemark.internal.follow;

import dev.tidemark.internal.format.compression.Compression;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * Content that may go on. Its end is an exception, so that no framer takes it for a record's end.
 */
final class Growing extends FilterInputStream {
  /** All that there is so far has been read. */
  static final class NotYet extends IOException {
    private static final long serialVersionUID = 1;
  }

  private final boolean endsForGood;

  /** A compressed stream knows its own end, and is cut off until it has been written. */
  Growing(InputStream content, boolean isCompressed) {
    super(content);
    endsForGood = isCompressed;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] into, int from, int length) throws IOException {
    try {
      int count = in.read(into, from, length);
      if (count < 0 && !endsForGood) {
        throw new NotYet();
      }
      return count;
    } catch (Compression.Damaged e) {
      throw new NotYet();
    }
  }
}
