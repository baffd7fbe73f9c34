package dev.tidemark.internal.format.compression;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads every member of a gzip stream. The JDK takes a bad header of a later one for the end, so
 * this checks that nothing but padding follows the last member that was read.
 */
final class WholeGzip extends GZIPInputStream {
  private static final int TRAILER_BYTES = 8;

  private final Source source;
  private long readAtLastFill;

  private static final class Source extends FilterInputStream {
    long read;
    long endOfData;
    @Nullable IOException failure;

    Source(InputStream in) {
      super(in);
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int count;
      try {
        count = in.read(into, from, length);
      } catch (IOException e) {
        failure = e;
        throw e;
      }
      int end = count;
      while (end > 0 && into[from + end - 1] == 0) {
        end--;
      }
      endOfData = end > 0 ? read + end : endOfData;
      read += Math.max(count, 0);
      return count;
    }

    /**
     * The JDK looks for a further member only if bytes are available, which on a pipe they may not
     * be yet.
     */
    @Override
    public int available() {
      return 1;
    }
  }

  private WholeGzip(Source source) throws IOException {
    super(source, 1 << 16);
    this.source = source;
  }

  static InputStream of(InputStream compressed) throws IOException {
    return new WholeGzip(new Source(compressed));
  }

  @Override
  protected void fill() throws IOException {
    super.fill();
    readAtLastFill = source.read;
  }

  @Override
  public int read(byte[] into, int from, int length) throws IOException {
    int count = super.read(into, from, length);
    if (count < 0) {
      if (source.failure != null) {
        throw source.failure;
      }
      long endOfMember = readAtLastFill - inf.getRemaining() + TRAILER_BYTES;
      byte[] rest = new byte[1 << 12];
      while (source.endOfData <= endOfMember) {
        if (source.read(rest) < 0) {
          return -1;
        }
      }
      throw new IOException("a further member has a bad header");
    }
    return count;
  }
}
