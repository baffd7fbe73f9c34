package dev.tidemark.internal.recovery;

import dev.tidemark.internal.files.Location;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.SeekableByteChannel;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/** A URI on one of Flink's file systems, such as an object store. */
record FlinkLocation(String uri) implements Location {
  /** These show an object only once it is whole, and have no cheap rename. */
  private static final Pattern OBJECT_STORE = Pattern.compile("(s3[ap]?|gs|oss)://.*");

  private Path path() {
    return new Path(uri);
  }

  private FileSystem files() throws IOException {
    return path().getFileSystem();
  }

  private boolean isObject() {
    return OBJECT_STORE.matcher(uri).matches();
  }

  /** Elsewhere a rename may not replace a file, so the new content is here while there is none. */
  private Path successor() {
    return new Path(path().getParent(), "." + name() + ".next");
  }

  @Override
  public Location resolve(String name) {
    return new FlinkLocation(new Path(path(), name).toString());
  }

  @Override
  public @Nullable Location parent() {
    Path parent = path().getParent();
    return parent == null ? null : new FlinkLocation(parent.toString());
  }

  @Override
  public String name() {
    return path().getName();
  }

  @Override
  public boolean exists() throws IOException {
    return files().exists(path()) || (!isObject() && files().exists(successor()));
  }

  @Override
  public List<Location> list() throws IOException {
    try {
      FileStatus[] entries =
          files().getFileStatus(path()).isDir() ? files().listStatus(path()) : null;
      return entries == null
          ? List.of()
          : Arrays.stream(entries)
              .map(entry -> entry.getPath().getName())
              .sorted()
              .map(this::resolve)
              .toList();
    } catch (FileNotFoundException e) {
      return List.of();
    }
  }

  @Override
  public @Nullable InputStream open() throws IOException {
    for (Path place : isObject() ? List.of(path()) : List.of(path(), successor(), path())) {
      try {
        // Some stores notice only at the first read that a file is missing.
        if (files().exists(place)) {
          return files().open(place);
        }
      } catch (FileNotFoundException e) {
        // It may be in the middle of being replaced.
      }
    }
    return null;
  }

  @Override
  public @Nullable Status status() throws IOException {
    try {
      FileStatus its = files().getFileStatus(path());
      return new Status(
          its.isDir(), its.getLen(), TimeUnit.MILLISECONDS.toNanos(its.getModificationTime()), uri);
    } catch (FileNotFoundException e) {
      return null;
    }
  }

  @Override
  public SeekableByteChannel channel() throws IOException {
    long size = files().getFileStatus(path()).getLen();
    return new FlinkChannel(files().open(path()), size);
  }

  @Override
  public void write(Content content) throws IOException {
    if (isObject()) {
      put(path(), content);
      return;
    }
    finishReplacing();
    Path draft = successor().suffix(".draft");
    put(draft, content);
    rename(draft, successor());
    finishReplacing();
  }

  private void put(Path file, Content content) throws IOException {
    try (FSDataOutputStream out = files().create(file, FileSystem.WriteMode.OVERWRITE)) {
      content.writeTo(out);
      if (!isObject()) {
        out.sync();
      }
    }
  }

  private void finishReplacing() throws IOException {
    if (files().exists(successor())) {
      files().delete(path(), false);
      rename(successor(), path());
    }
  }

  private void rename(Path from, Path to) throws IOException {
    if (!files().rename(from, to)) {
      throw new IOException("cannot rename " + from + " to " + to);
    }
  }

  /** An object cannot grow, and is durable only once it is closed. */
  @Override
  public Appender create() throws IOException {
    FSDataOutputStream out = files().create(path(), FileSystem.WriteMode.OVERWRITE);
    return new Appender() {
      @Override
      public void append(byte[] bytes) throws IOException {
        out.write(bytes);
      }

      @Override
      public boolean sync() throws IOException {
        if (!isObject()) {
          out.sync();
        }
        return false;
      }

      @Override
      public void close() throws IOException {
        out.close();
      }
    };
  }

  @Override
  public void delete() throws IOException {
    if (!isObject()) {
      files().delete(successor(), false);
    }
    files().delete(path(), true);
  }

  @Override
  public boolean hasLocks() {
    return false;
  }

  @Override
  public Closeable lock(String whenTaken) throws IOException {
    Lease.awaitExpiry(resolve(Lease.NAME), whenTaken);
    return takeOver(whenTaken);
  }

  @Override
  public Closeable takeOver(String whenTaken) throws IOException {
    return new Lease(resolve(Lease.NAME));
  }

  @Override
  public String toString() {
    return uri;
  }
}
