package dev.tidemark.internal.files;

import dev.tidemark.internal.record.BadInput;
import java.io.Closeable;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Writes files so that a crash leaves the old content or the new, never a part. */
public final class Durable {
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private Durable() {}

  public static void write(Path file, byte[] content) throws IOException {
    write(file, out -> out.write(content));
  }

  static void write(Path file, Location.Content content) throws IOException {
    Path draft = file.resolveSibling("." + file.getFileName() + ".draft");
    try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
      content.writeTo(out);
      out.getFD().sync();
    }
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    syncFolder(file.toAbsolutePath().resolveSibling(""));
  }

  /** Makes the creations and renames in a folder survive a power cut. */
  public static void syncFolder(Path folder) throws IOException {
    // Windows cannot open a folder, and needs no such call.
    if (File.separatorChar == '/') {
      try (FileChannel entries = FileChannel.open(folder, StandardOpenOption.READ)) {
        entries.force(true);
      }
    }
  }

  public static Path createFolders(Path folder) throws IOException {
    Path parent = folder.toAbsolutePath().getParent();
    if (parent != null && !Files.isDirectory(folder)) {
      createFolders(parent);
      Files.createDirectories(folder);
      syncFolder(parent);
    }
    return folder;
  }

  /**
   * Locks a folder until closed or until this process ends; throws {@link BadInput} if it is taken.
   */
  public static Closeable lock(Path folder, String whenTaken) throws IOException {
    Path file = createFolders(folder).toRealPath().resolve(".lock");
    // Closing a second channel to the file would release this process's lock on it.
    if (!HELD.add(file)) {
      throw new BadInput(whenTaken);
    }
    FileChannel channel = null;
    try {
      channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (channel.tryLock() == null) {
        throw new BadInput(whenTaken);
      }
      FileChannel locked = channel;
      return () -> {
        locked.close();
        HELD.remove(file);
      };
    } catch (IOException | RuntimeException e) {
      HELD.remove(file);
      if (channel != null) {
        channel.close();
      }
      throw e;
    }
  }

  /** The entries of a folder by name; none if it does not exist. */
  public static List<Path> list(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.sorted().toList();
    }
  }
}
