package dev.tidemark.internal.files;

import java.io.Closeable;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;

/** A path on a local or mounted file system. */
public record LocalLocation(String path) implements Location {
  public static LocalLocation of(Path path) {
    return new LocalLocation(path.toAbsolutePath().normalize().toString());
  }

  private Path file() {
    return Path.of(path);
  }

  private Path folder() {
    return file().resolveSibling("");
  }

  @Override
  public Location resolve(String name) {
    return of(file().resolve(name));
  }

  @Override
  public @Nullable Location parent() {
    Path parent = file().getParent();
    return parent == null ? null : of(parent);
  }

  @Override
  public String name() {
    return Objects.toString(file().getFileName(), "");
  }

  @Override
  public String uri() {
    return "file:" + path;
  }

  @Override
  public boolean exists() {
    return Files.exists(file());
  }

  @Override
  public List<Location> list() throws IOException {
    return Durable.list(file()).stream()
        .<Location>map(entry -> new LocalLocation(entry.toString()))
        .toList();
  }

  @Override
  public @Nullable InputStream open() throws IOException {
    return Files.isRegularFile(file()) ? Files.newInputStream(file()) : null;
  }

  @Override
  public @Nullable Status status() throws IOException {
    try {
      BasicFileAttributes its = Files.readAttributes(file(), BasicFileAttributes.class);
      return its.isOther()
          ? null
          : new Status(
              its.isDirectory(),
              its.size(),
              its.lastModifiedTime().to(TimeUnit.NANOSECONDS),
              Objects.toString(its.fileKey(), path));
    } catch (IOException e) {
      if (Files.exists(file()) || e instanceof AccessDeniedException) {
        throw e;
      }
      return null;
    }
  }

  @Override
  public SeekableByteChannel channel() throws IOException {
    return FileChannel.open(file());
  }

  /** Unlike a channel's, it is not closed when its thread is interrupted. */
  @Override
  public InputStream stream() throws IOException {
    return new FileInputStream(path);
  }

  @Override
  public void write(Content content) throws IOException {
    Durable.createFolders(folder());
    Durable.write(file(), content);
  }

  @Override
  public void claim(String line) throws IOException {
    Durable.createFolders(folder());
    Files.writeString(file(), line + "\n", StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
    Durable.syncFolder(folder());
  }

  @Override
  public Appender create() throws IOException {
    Durable.createFolders(folder());
    FileOutputStream out = new FileOutputStream(path);
    return new Appender() {
      private boolean listed;

      @Override
      public void append(byte[] bytes) throws IOException {
        out.write(bytes);
      }

      @Override
      public boolean sync() throws IOException {
        out.getFD().sync();
        if (!listed) {
          Durable.syncFolder(folder());
        }
        listed = true;
        return true;
      }

      @Override
      public void close() throws IOException {
        out.close();
      }
    };
  }

  @Override
  public void delete() throws IOException {
    if (Files.isDirectory(file())) {
      PathUtils.deleteDirectory(file());
    } else {
      Files.deleteIfExists(file());
    }
  }

  @Override
  public boolean hasLocks() {
    return true;
  }

  @Override
  public Closeable lock(String whenTaken) throws IOException {
    return Durable.lock(file(), whenTaken);
  }

  @Override
  public String toString() {
    return path;
  }
}
