package dev.tidemark.internal.sink;

import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.files.Location;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.io.input.CountingInputStream;
import org.jspecify.annotations.Nullable;

/** A folder where output waits until it is safe to publish, and the note of how much has been. */
final class Spool implements Closeable {
  private static final String SUFFIX = ".spool";

  /** An object in Google Cloud Storage takes one update a second. */
  private static final long COPY_EVERY = 1_100_000_000;

  private final Location folder;
  private final int writer;
  private final Destination destination;
  private Destination.@Nullable Delivery delivery;
  private Location.@Nullable Appender appending;
  private String appendingTo = "";
  private boolean unsynced;

  /** Whether the last delivery has failed, perhaps after it went through. */
  private boolean inDoubt;

  private long published = -1;
  private byte[] savedCopy = {};
  private long copiedAt = System.nanoTime() - COPY_EVERY;

  Spool(Location folder, int writer, Destination destination) {
    this.folder = folder;
    this.writer = writer;
    this.destination = destination;
  }

  /** Takes over from whoever wrote here before, given the ledger that is now the truth. */
  void adopt(Ledger ledger, boolean fromSavepoint) throws IOException {
    Outage.waitOut(this::recover);
    if (Math.max(published, delivery().unfinished()) > ledger.end) {
      throw new IllegalStateException(
          "the output already holds results from after this checkpoint or savepoint; name the newest savepoint with --from-savepoint, or go back with a new --state-dir and a new --output");
    }
    saveCopy(ledger);
    boolean anyLeft = false;
    for (Location file : folder.list()) {
      if (ledger.files.containsValue(file.name())) {
        anyLeft = true;
      } else if (file.name().endsWith(SUFFIX)) {
        file.delete();
      }
    }
    // What a savepoint's own run published does not belong in a new output.
    if (fromSavepoint && published == 0 && !anyLeft) {
      note(ledger.end);
    }
  }

  void recover() throws IOException {
    long delivered = delivery().recover(published());
    if (delivered > published()) {
      note(delivered);
    }
    inDoubt = false;
  }

  void append(Ledger ledger, Chunk chunk) throws IOException {
    if (appending == null
        || ledger.files.isEmpty()
        || !ledger.files.lastEntry().getValue().equals(appendingTo)) {
      closeFile();
      appendingTo = UUID.randomUUID() + SUFFIX;
      appending = folder.resolve(appendingTo).create();
      ledger.files.put(ledger.end, appendingTo);
    }
    byte[] bytes = ByteWriter.encode(Chunk.coder(), chunk);
    appending.append(bytes);
    ledger.end += bytes.length;
    unsynced = true;
  }

  void sync() throws IOException {
    if (appending != null && unsynced && !appending.sync()) {
      closeFile();
    }
    unsynced = false;
  }

  /** Publishes whatever lies before this position and has not gone out yet. */
  void publish(Ledger ledger, long position) throws IOException {
    if (position > published()) {
      // A new file from here on lets the old one be deleted soon.
      sync();
      closeFile();
      if (inDoubt) {
        recover();
      }
      deliver(ledger, delivery().unfinished());
      deliver(ledger, position);
    }

    while (!ledger.files.isEmpty() && ledger.endOfFile(ledger.files.firstKey()) <= published) {
      folder.resolve(ledger.files.pollFirstEntry().getValue()).delete();
    }
  }

  private void deliver(Ledger ledger, long position) throws IOException {
    if (position > published()) {
      inDoubt = true;
      try (Range range = new Range(ledger, published(), position)) {
        delivery().deliver(range, position, () -> note(position));
      }
      inDoubt = false;
    }
  }

  long published() throws IOException {
    if (published < 0) {
      String note = folder.resolve("published").readLine();
      published = note.isEmpty() ? 0 : Long.parseLong(note);
    }
    return published;
  }

  private void note(long position) throws IOException {
    folder.resolve("published").writeLine(String.valueOf(position));
    published = position;
  }

  /** Leaves a copy of the ledger for the command, which cannot read a job's state. */
  void saveCopy(Ledger ledger) throws IOException {
    while (!mayCopyNow() && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(COPY_EVERY / 10);
    }
    byte[] copy = ledger.toBytes();
    folder.resolve("ledger").write(copy);
    savedCopy = copy;
    copiedAt = System.nanoTime();
  }

  boolean mayCopyNow() {
    return folder.hasLocks() || System.nanoTime() - copiedAt >= COPY_EVERY;
  }

  boolean isCopied(Ledger ledger) {
    return Arrays.equals(ledger.toBytes(), savedCopy);
  }

  static void dropCopy(Location folder) throws IOException {
    folder.resolve("ledger").delete();
  }

  static Ledger readCopy(Location folder) throws IOException {
    return Ledger.read(folder.resolve("ledger").read());
  }

  private Destination.Delivery delivery() throws IOException {
    if (delivery == null) {
      delivery = destination.open(writer, folder);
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
        InputStream opened = file == null ? null : folder.resolve(file.getValue()).open();
        if (file == null || opened == null) {
          throw new IOException("output that was not yet published is missing from " + folder);
        }
        in.close();
        in = new CountingInputStream(new BufferedInputStream(opened));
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
