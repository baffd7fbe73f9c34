package dev.tidemark.internal.format.compression;

import com.github.luben.zstd.ZstdInputStream;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;
import org.xerial.snappy.Snappy;

/** The compressed streams that are known by their first bytes. Each may be several in a row. */
public enum Compression {
  GZIP("1f8b"),
  BZIP2("425a68..314159", "425a68..177245"),
  /** The second is the skippable frame with which a parallel compressor starts. */
  ZSTD("28b52ffd", "502a4d18"),
  XZ("fd377a585a00");

  static final int LONGEST_MAGIC = 8;

  /** Compressed data that end early or make no sense, as opposed to a failure to read them. */
  public static final class Damaged extends IOException {
    private static final long serialVersionUID = 1;

    Damaged(String what) {
      super("the " + what + " is cut off or damaged");
    }
  }

  /** Opens a stream of a library. */
  interface Opener {
    InputStream open(InputStream compressed) throws IOException;
  }

  private final String magic;

  Compression(String... hex) {
    magic = String.join("|", hex);
  }

  /** Reads on only while the bytes fit, since a pipe may have no more yet. */
  static @Nullable Compression of(PushbackInputStream in) throws IOException {
    for (Compression compression : values()) {
      for (int length = 1; length <= LONGEST_MAGIC; length++) {
        byte[] first = in.readNBytes(length);
        in.unread(first);
        Matcher start = Pattern.compile(compression.magic).matcher(HexFormat.of().formatHex(first));
        if (start.matches()) {
          return compression;
        }
        if (!start.hitEnd()) {
          break;
        }
      }
    }
    return null;
  }

  /** A stream that throws {@link Damaged}. */
  InputStream open(InputStream compressed) {
    return guard(name().toLowerCase(Locale.ROOT) + " stream", compressed, this::decompress);
  }

  public InputStream decompress(InputStream in) throws IOException {
    return switch (this) {
      case GZIP -> WholeGzip.of(in);
      case BZIP2 -> upToAFailure(new BZip2CompressorInputStream(new BufferedInputStream(in), true));
      case ZSTD -> new ZstdInputStream(lastByteApart(in));
      case XZ -> new XZInputStream(new BufferedInputStream(in), Limits.BLOCK_BYTES >> 10);
    };
  }

  /** The library drops what it has already put into a buffer when it fails to fill it. */
  private static InputStream upToAFailure(InputStream whole) {
    return new FilterInputStream(whole) {
      private @Nullable IOException failure;

      @Override
      public int read(byte[] into, int from, int length) throws IOException {
        int count = 0;
        try {
          for (int next; failure == null && count < length && (next = whole.read()) >= 0; ) {
            into[from + count++] = (byte) next;
          }
        } catch (IOException e) {
          failure = e;
        }
        if (count == 0 && failure != null) {
          throw failure;
        }
        return count == 0 && length > 0 ? -1 : count;
      }
    };
  }

  /**
   * The library misses that a frame is cut off if all of it came in one read with the frame before.
   */
  private static InputStream lastByteApart(InputStream source) {
    return new FilterInputStream(source) {
      private int held = -1;

      @Override
      public int read(byte[] into, int from, int length) throws IOException {
        if (held >= 0) {
          into[from] = (byte) held;
          held = -1;
          return 1;
        }
        int count = source.read(into, from, length);
        if (count > 1) {
          held = into[from + --count] & 0xFF;
        }
        return count;
      }
    };
  }

  /** All of a stream, which must not be longer than a block may be. */
  public static byte[] readBlock(InputStream in) throws IOException {
    try (in) {
      byte[] block = in.readNBytes(Limits.BLOCK_BYTES);
      if (in.read() >= 0) {
        throw new Unreadable(Limits.BLOCK_TOO_LONG);
      }
      return block;
    }
  }

  /** A length that an input states, if a block may have it. */
  public static int blockLength(long length) throws IOException {
    if (length < 0) {
      throw new IOException("a negative length");
    }
    if (length > Limits.BLOCK_BYTES) {
      throw new Unreadable(Limits.BLOCK_TOO_LONG);
    }
    return (int) length;
  }

  public static byte[] unsnap(byte[] packed) throws IOException {
    byte[] block = new byte[blockLength(Snappy.uncompressedLength(packed))];
    Snappy.uncompress(packed, 0, packed.length, block, 0);
    return block;
  }

  /** Turns whatever a library throws into {@link Damaged}, unless its source failed. */
  static InputStream guard(String what, InputStream source, Opener opener) {
    return new Guarded(what, source, opener);
  }

  private static final class Guarded extends InputStream {
    private final String what;
    private final InputStream source;
    private final Opener opener;
    private @Nullable InputStream opened;
    private @Nullable IOException failure;

    Guarded(String what, InputStream raw, Opener opener) {
      this.what = what;
      this.opener = opener;
      source =
          new ProxyInputStream(raw) {
            @Override
            protected void handleIOException(IOException e) throws IOException {
              failure = e;
              throw e;
            }
          };
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      if (failure != null) {
        throw failure;
      }
      try {
        opened = opened == null ? opener.open(source) : opened;
        return opened.read(into, from, length);
      } catch (IOException | RuntimeException e) {
        ReadFailure.rethrowFrom(e);
        failure = failure == null ? new Damaged(what) : failure;
        throw failure;
      }
    }

    @Override
    public void close() throws IOException {
      (opened == null ? source : opened).close();
    }
  }
}
