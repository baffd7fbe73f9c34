package dev.tidemark.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.codec.ByteWriter;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import org.apache.commons.io.input.CountingInputStream;
import org.jspecify.annotations.Nullable;

/** A folder where output waits until it is safe to publish, and the note of how much has been. */
final class Spool implements Closeable {
  private static final String SUFFIX = ".spool";
  private final Path folder;
  private final Destination destination;
  private Destination.@Nullable Delivery delivery;
  private @Nullable FileOutputStream appending;
  private String appendingTo = "";
  private boolean unsynced;
  private byte[] savedCopy = {};

  Spool(Path folder, Destination destination) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.destination = destination;
  }

  /** Takes over from whoever wrote here before, given the ledger that is now the truth. */
  void adopt(Ledger ledger, boolean fromSavepoint) throws IOException {
    long published = recover();
    if (published > ledger.end) {
      throw new IllegalStateException(
          "the output already holds results from after this checkpoint or savepoint; name the newest savepoint with --from-savepoint, or go back with a new --state-dir and a new --output");
    }
    saveCopy(ledger);
    for (Path file : Durable.list(folder)) {
      if (file.toString().endsWith(SUFFIX)
          && !ledger.files.containsValue(file.getFileName().toString())) {
        Files.delete(file);
      }
    }
    // What a savepoint's own run published does not belong in a new output.
    if (fromSavepoint
        && published == 0
        && ledger.files.values().stream().noneMatch(name -> Files.exists(folder.resolve(name)))) {
      note(ledger.end);
    }
  }

  long recover() throws IOException {
    long published = delivery().recover(published());
    if (published > published()) {
      note(published);
    }
    return published;
  }

  void append(Ledger ledger, Chunk chunk) throws IOException {
    if (appending == null
        || ledger.files.isEmpty()
        || !ledger.files.lastEntry().getValue().equals(appendingTo)) {
      closeFile();
      appendingTo = UUID.randomUUID() + SUFFIX;
      appending = new FileOutputStream(folder.resolve(appendingTo).toFile());
      ledger.files.put(ledger.end, appendingTo);
    }
    byte[] bytes = ByteWriter.encode(Chunk.coder(), chunk);
    appending.write(bytes);
    ledger.end += bytes.length;
    unsynced = true;
  }

  void sync() throws IOException {
    if (appending != null && unsynced) {
      appending.getFD().sync();
    }
    unsynced = false;
  }

  /** Publishes whatever lies before this position and has not gone out yet. */
  void publish(Ledger ledger, long position) throws IOException {
    long from = published();
    if (position > from) {
      // A new file from here on lets the old one be deleted soon.
      sync();
      closeFile();
      try (Range range = new Range(ledger, from, position)) {
        delivery().deliver(range, position, () -> note(position));
      }
    }
    long published = Math.max(from, position);
    while (!ledger.files.isEmpty() && ledger.endOfFile(ledger.files.firstKey()) <= published) {
      Files.deleteIfExists(folder.resolve(ledger.files.pollFirstEntry().getValue()));
    }
  }

  long published() throws IOException {
    Path note = folder.resolve("published");
    return Files.exists(note) ? Long.parseLong(Files.readString(note).strip()) : 0;
  }

  private void note(long position) throws IOException {
    Durable.write(folder.resolve("published"), (position + "\n").getBytes(UTF_8));
  }

  /** Leaves a copy of the ledger for the command, which cannot read a job's state. */
  void saveCopy(Ledger ledger) throws IOException {
    byte[] copy = ledger.toBytes();
    if (!Arrays.equals(copy, savedCopy)) {
      Durable.write(folder.resolve("ledger"), copy);
      savedCopy = copy;
    }
  }

  static void dropCopy(Path folder) throws IOException {
    Files.deleteIfExists(folder.resolve("ledger"));
  }

  static Ledger readCopy(Path folder) throws IOException {
    Path copy = folder.resolve("ledger");
    return Ledger.read(Files.exists(copy) ? Files.readAllBytes(copy) : null);
  }

  private Destination.Delivery delivery() throws IOException {
    if (delivery == null) {
      delivery = destination.open();
    }
    return delivery;
  }

  private void closeFile() throws IOException {
    if (appending != null) {
      appending.close();
    }
    appending = null;
  }

  @Override
  public void close() throws IOException {
    closeFile();
    if (delivery != null) {
      delivery.close();
    }
  }

  /** The chunks between two positions. */
  private final class Range implements Destination.Chunks, Closeable {
    private final Ledger ledger;
    private final long to;
    private long position;
    private long endOfFile;
    private CountingInputStream in = new CountingInputStream(InputStream.nullInputStream());

    Range(Ledger ledger, long from, long to) {
      this.ledger = ledger;
      this.position = from;
      this.to = to;
    }

    @Override
    public @Nullable Chunk next() throws IOException {
      if (position >= to) {
        return null;
      }
      if (position >= endOfFile) {
        Map.Entry<Long, String> file = ledger.files.floorEntry(position);
        if (file == null || !Files.exists(folder.resolve(file.getValue()))) {
          throw new IOException("output that was not yet published is missing from " + folder);
        }
        in.close();
        in =
            new CountingInputStream(
                new BufferedInputStream(Files.newInputStream(folder.resolve(file.getValue()))));
        in.skipNBytes(position - file.getKey());
        endOfFile = ledger.endOfFile(file.getKey());
      }
      in.resetByteCount();
      Chunk chunk = Chunk.coder().decode(in);
      position += in.getByteCount();
      return chunk;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
