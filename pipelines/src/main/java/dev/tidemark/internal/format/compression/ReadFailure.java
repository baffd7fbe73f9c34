package dev.tidemark.internal.format.compression;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;

/**
 * A failure to get at an input's bytes, as opposed to damage in them. It may pass, so it must fail
 * the task, whatever a library has wrapped it in.
 */
public final class ReadFailure extends IOException {
  private static final long serialVersionUID = 1;

  /** Gets at bytes. */
  public interface Access<T> {
    T get() throws IOException;
  }

  private ReadFailure(IOException cause) {
    super(cause.getMessage(), cause);
  }

  public static <T> T marking(Access<T> access) throws IOException {
    try {
      return access.get();
    } catch (Compression.Damaged | ReadFailure e) {
      throw e;
    } catch (IOException e) {
      throw new ReadFailure(e);
    }
  }

  /** Throws the failure to read that is behind an exception, if there is one. */
  public static void rethrowFrom(Throwable thrown) throws ReadFailure {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof ReadFailure failure) {
        throw failure;
      }
    }
  }

  public static InputStream marking(InputStream source) {
    return new FilterInputStream(source) {
      @Override
      public int read() throws IOException {
        return marking(() -> source.read());
      }

      @Override
      public int read(byte[] into, int from, int length) throws IOException {
        return marking(() -> source.read(into, from, length));
      }

      @Override
      public long skip(long count) throws IOException {
        return marking(() -> source.skip(count));
      }

      @Override
      public int available() throws IOException {
        return marking(() -> source.available());
      }
    };
  }

  public static SeekableByteChannel marking(SeekableByteChannel file) {
    return new SeekableByteChannel() {
      @Override
      public int read(ByteBuffer into) throws IOException {
        return marking(() -> file.read(into));
      }

      @Override
      public long position() throws IOException {
        return marking(() -> file.position());
      }

      @Override
      public SeekableByteChannel position(long position) throws IOException {
        marking(() -> file.position(position));
        return this;
      }

      @Override
      public long size() throws IOException {
        return marking(() -> file.size());
      }

      @Override
      public int write(ByteBuffer from) {
        throw new java.nio.channels.NonWritableChannelException();
      }

      @Override
      public SeekableByteChannel truncate(long size) {
        throw new java.nio.channels.NonWritableChannelException();
      }

      @Override
      public boolean isOpen() {
        return file.isOpen();
      }

      @Override
      public void close() throws IOException {
        file.close();
      }
    };
  }
}
