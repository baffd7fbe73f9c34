package dev.tidemark.internal.sharded;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.host.EncodedKey;
import dev.tidemark.internal.keyed.Deferral;
import dev.tidemark.internal.keyed.KeyedRecord;
import dev.tidemark.internal.state.Blobs;
import dev.tidemark.internal.time.Times;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.ToIntBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Combined records that a shard has only appended to a log, until a deadline needs them.
 *
 * <p>Where keys are many, each comes once in a pack, and loading and storing it is most of the
 * work. From the log, a key gets many records in one go, and may fire without ever being stored.
 */
final class Backlog {
  /** Keeps the log in proportion to the state that it stands for. */
  private static final int MOST_RECORDS_A_KEY = 16;

  private static final int SAMPLE = 16;

  private final Blobs blobs;
  private final @Nullable Deferral deferral;

  /** Each pack is a blob that starts with the id of the one before. */
  private long lastBlob;

  private int bytes;
  private long records;
  private long deadline = Times.NEVER;

  /**
   * The bytes of state that the last release stored. The log may always grow as large, so that
   * rewriting a large accumulator costs no more than reading what is added to it.
   */
  private long rewritten;

  /** The lowest hashes of the keys. How low they are tells how many keys there are. */
  private final NavigableSet<Long> lowestHashes = new TreeSet<>();

  /** Without a deferral, it takes nothing. */
  Backlog(Blobs blobs, @Nullable Deferral deferral, @Nullable ByteReader saved) {
    this.blobs = blobs;
    this.deferral = deferral;
    if (saved != null) {
      rewritten = saved.count();
      lastBlob = saved.count();
    }
    if (saved != null && !isEmpty()) {
      bytes = saved.size();
      records = saved.count();
      deadline = saved.fixedLong();
      for (int left = saved.size(); left > 0; left--) {
        lowestHashes.add(saved.count());
      }
    }
  }

  void save(ByteWriter out) {
    out.count(rewritten).count(lastBlob);
    if (!isEmpty()) {
      out.count(bytes).count(records).fixedLong(deadline);
      out.count(lowestHashes.size());
      lowestHashes.forEach(out::count);
    }
  }

  boolean isEmpty() {
    return lastBlob == 0;
  }

  /** The earliest deadline of any record, or {@link Times#NEVER}. */
  long deadline() {
    return deadline;
  }

  /**
   * Returns how many records the pack counts as used, or -1 if it cannot wait. The log must then be
   * released before the pack is handled.
   */
  long offer(byte[] pack, long watermark) {
    long used = note(pack);
    long size = (long) bytes + pack.length;
    boolean full = size > Shard.MOST_WAITING_BYTES || records > MOST_RECORDS_A_KEY * keys();
    if (used < 0 || Times.hasPassed(deadline, watermark) || (full && size > rewritten)) {
      return -1;
    }
    append(pack);
    return used;
  }

  private long note(byte[] pack) {
    long used = 0;
    long highest = lowestHashes.size() < SAMPLE ? Long.MAX_VALUE : lowestHashes.last();
    PackedRecords.Cursor record = new PackedRecords.Cursor(new ByteReader(pack));
    while (record.next()) {
      if (deferral == null || !record.combined()) {
        return -1;
      }
      Deferral.Terms terms = deferral.of(record.data());
      deadline = Math.min(deadline, terms.deadline());
      used += terms.used();
      records++;
      long hash = mixed(record.keyHash());
      if (hash < highest && lowestHashes.add(hash) && lowestHashes.size() > SAMPLE) {
        lowestHashes.pollLast();
        highest = lowestHashes.last();
      }
    }
    return used;
  }

  private void append(byte[] pack) {
    lastBlob =
        blobs.add(
            ByteBuffer.allocate(Long.BYTES + pack.length).putLong(lastBlob).put(pack).array());
    bytes += pack.length;
  }

  /** Spreads a key's hash evenly over 32 bits, whichever of them chose its shard. */
  private static long mixed(int hash) {
    long mixed = hash * 0xBF58476D1CE4E5B9L;
    return ((mixed ^ (mixed >>> 31)) * 0x94D049BB133111EBL) >>> Integer.SIZE;
  }

  private long keys() {
    return lowestHashes.size() < SAMPLE
        ? lowestHashes.size()
        : ((long) SAMPLE << Integer.SIZE) / lowestHashes.last();
  }

  /**
   * Hands over the records whose deadline is before a time, and perhaps more. The receiver returns
   * how many bytes it stored for the key.
   */
  void release(long before, ToIntBiFunction<EncodedKey, List<KeyedRecord>> receiver) {
    byte[] log = takeAll();
    if (log.length == 0) {
      return;
    }
    ByteWriter later = new ByteWriter();
    PackedRecords due =
        PackedRecords.select(new ByteReader(log), record -> isDue(record, before), later);
    if (later.size() > log.length / 2) {
      // Keeping most of the log at every deadline would cost more than storing its keys.
      due = PackedRecords.all(new ByteReader(log));
      later.reset();
    }
    rewritten = 0;
    due.handOver((key, parts) -> rewritten += receiver.applyAsInt(key, parts));
    if (later.size() > 0) {
      byte[] pack = later.toByteArray();
      note(pack);
      append(pack);
    }
  }

  private boolean isDue(PackedRecords.Cursor record, long before) {
    return deferral == null
        || before == Times.NEVER
        || Times.hasPassed(deferral.of(record.data()).deadline(), before);
  }

  private byte[] takeAll() {
    byte[] log = new byte[bytes];
    while (lastBlob != 0) {
      byte[] blob = blobs.take(lastBlob);
      bytes -= blob.length - Long.BYTES;
      System.arraycopy(blob, Long.BYTES, log, bytes, blob.length - Long.BYTES);
      lastBlob = ByteBuffer.wrap(blob).getLong();
    }
    records = 0;
    deadline = Times.NEVER;
    lowestHashes.clear();
    return log;
  }
}
