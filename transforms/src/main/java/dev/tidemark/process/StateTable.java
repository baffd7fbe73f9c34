package dev.tidemark.process;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.state.Blobs;
import dev.tidemark.internal.state.Timed;
import dev.tidemark.internal.state.Timeline;
import dev.tidemark.internal.time.Times;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The user's state of one key. Each value is a blob of its own, found through an index per slot
 * whose entries hold the blob's id, its expiry and its map key.
 */
final class StateTable {
  private final Blobs blobs;
  private final Map<String, Timeline> indexes = new TreeMap<>();
  private final Timeline expiries;

  StateTable(Blobs blobs, @Nullable ByteReader saved) {
    this.blobs = blobs;
    expiries = new Timeline(blobs, saved);
    if (saved != null) {
      for (int left = saved.size(); left > 0; left--) {
        indexes.put(saved.text(), new Timeline(blobs, saved));
      }
    }
  }

  void save(ByteWriter out) {
    expiries.save(out);
    indexes.values().removeIf(Timeline::isEmpty);
    out.count(indexes.size());
    indexes.forEach((name, index) -> index.save(out.text(name)));
  }

  boolean isEmpty() {
    return indexes.values().stream().allMatch(Timeline::isEmpty);
  }

  Timeline index(String slot) {
    return indexes.computeIfAbsent(slot, name -> new Timeline(blobs, null));
  }

  void add(String slot, long position, byte[] key, byte[] value, long expiresAt) {
    Timed entry =
        new Timed(
            position,
            new ByteWriter().count(blobs.add(value)).fixedLong(expiresAt).bytes(key).toByteArray());
    index(slot).add(entry);
    if (expiresAt != Times.NEVER) {
      expiries.add(expiry(slot, entry, expiresAt));
    }
  }

  void remove(String slot, Timed entry) {
    ByteReader fields = new ByteReader(entry.data());
    blobs.remove(fields.count());
    index(slot).remove(entry);
    expiries.remove(expiry(slot, entry, fields.fixedLong()));
  }

  byte[] valueOf(Timed entry) {
    return blobs.get(new ByteReader(entry.data()).count());
  }

  static long expiryOf(Timed entry) {
    ByteReader fields = new ByteReader(entry.data());
    fields.count();
    return fields.fixedLong();
  }

  static byte[] keyOf(Timed entry) {
    ByteReader fields = new ByteReader(entry.data());
    fields.count();
    fields.fixedLong();
    return fields.bytes();
  }

  long nextExpiry() {
    return expiries.firstTime();
  }

  void expireNext() {
    ByteReader expired = new ByteReader(expiries.first().data());
    remove(expired.text(), new Timed(expired.fixedLong(), expired.bytes()));
  }

  private static Timed expiry(String slot, Timed entry, long time) {
    return new Timed(
        time,
        new ByteWriter().text(slot).fixedLong(entry.time()).bytes(entry.data()).toByteArray());
  }
}
