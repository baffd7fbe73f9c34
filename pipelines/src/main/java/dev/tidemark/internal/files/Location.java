package dev.tidemark.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.NoSuchFileException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file or folder, on a local disk or in a store that the engine reaches. Folders exist as needed.
 */
public interface Location extends Serializable {
  /** A file that is being written. */
  interface Appender extends Closeable {
    void append(byte[] bytes) throws IOException;

    /** Makes all that was appended durable, and says whether more can follow. */
    boolean sync() throws IOException;
  }

  /**
   * What a listing says of a file or folder.
   *
   * @param modified in nanoseconds since 1970
   * @param identity stays the same when the file is renamed, where the file system can tell
   */
  record Status(boolean isFolder, long size, long modified, String identity) {}

  /** Writes the content of a file. */
  @FunctionalInterface
  interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  Location resolve(String name);

  /** Null unless it is a regular file or a folder. */
  @Nullable Status status() throws IOException;

  default long size() throws IOException {
    Status status = status();
    if (status == null) {
      throw new NoSuchFileException(toString());
    }
    return status.size();
  }

  default boolean isFolder() throws IOException {
    Status status = status();
    return status != null && status.isFolder();
  }

  /** For reading from any position. */
  SeekableByteChannel channel() throws IOException;

  /** A stream that skips without reading. Unlike {@link #open}, it fails for a missing file. */
  default InputStream stream() throws IOException {
    return Channels.newInputStream(channel());
  }

  @Nullable Location parent();

  String name();

  /** As Flink takes it. */
  String uri();

  boolean exists() throws IOException;

  /** The entries of a folder by name; none if this is not one. */
  List<Location> list() throws IOException;

  /** Null if there is no such file. */
  @Nullable InputStream open() throws IOException;

  /** Null if there is no such file. */
  default byte @Nullable [] read() throws IOException {
    try (InputStream in = open()) {
      return in == null ? null : in.readAllBytes();
    }
  }

  /** Empty if there is no such file. */
  default String readLine() throws IOException {
    byte[] content = read();
    return content == null ? "" : new String(content, UTF_8).strip();
  }

  /** Replaces a file so that a crash leaves the old content or the new, never a part. */
  void write(Content content) throws IOException;

  default void write(byte[] content) throws IOException {
    write(out -> out.write(content));
  }

  default void writeLine(String line) throws IOException {
    write((line + "\n").getBytes(UTF_8));
  }

  /** Writes a line into a new file. Where it can, it fails if another has been quicker. */
  default void claim(String line) throws IOException {
    writeLine(line);
  }

  Appender create() throws IOException;

  /** Deletes a file, or a folder with all that it holds, if it exists. */
  void delete() throws IOException;

  /**
   * Whether a lock is certain, and ends with its process. Otherwise it is a lease, which expires.
   */
  boolean hasLocks();

  /** Locks a folder until closed; throws {@link BadInput} if it is taken. */
  Closeable lock(String whenTaken) throws IOException;

  /**
   * Locks a folder whose last holder is known to be gone, without waiting for its lease to expire.
   */
  default Closeable takeOver(String whenTaken) throws IOException {
    return lock(whenTaken);
  }
}
