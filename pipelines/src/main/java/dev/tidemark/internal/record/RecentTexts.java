package dev.tidemark.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/**
 * Gives the same string for short texts that repeat, so that it is made and hashed only once and
 * compares at a glance. Each is for one thread, and all share their table.
 */
public final class RecentTexts {
  private static final int BITS = 14;
  private static final int LONGEST = 2 * Long.BYTES - 1;
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  // Texts that hardly repeat are left out for a while, and do not push out those that do.
  private static final int MISSES_BEFORE_PAUSE = 1 << BITS;
  private static final int PAUSE = 1 << 20;

  /** The two words hold the text's bytes and its length. */
  private record Entry(long head, long tail, String text) {}

  /** Threads may overwrite each other's entries, which costs only a miss. */
  private static final @Nullable Entry[] TABLE = new Entry[1 << BITS];

  /** How many more misses than hits there have been. */
  private int misses;

  private int paused;

  public String of(Value value) {
    return value instanceof Value.Utf8 text
        ? of(text.bytes(), text.from(), text.to())
        : value.text();
  }

  public String of(byte[] bytes, int from, int to) {
    int length = to - from;
    if (length == 0 || length > LONGEST || (paused > 0 && --paused > 0)) {
      return new String(bytes, from, length, UTF_8);
    }
    long head = length < Long.BYTES ? 0 : Words.at(bytes, from);
    long tail = Words.last(bytes, Math.max(from, to - (Long.BYTES - 1)), to) | length;
    long mixed = (head * 31 + tail) * MIXER;
    int place = (int) (((mixed ^ mixed >>> Integer.SIZE) * MIXER) >>> (Long.SIZE - BITS));
    Entry entry = TABLE[place];
    if (entry != null && (entry.tail != tail || entry.head != head)) {
      // A text that finds its place taken has a second one.
      place ^= 1;
      entry = TABLE[place];
    }
    if (entry != null && entry.tail == tail && entry.head == head) {
      misses = Math.max(0, misses - 1);
      return entry.text;
    }
    return add(place, new Entry(head, tail, new String(bytes, from, length, UTF_8)));
  }

  private String add(int place, Entry entry) {
    TABLE[place] = entry;
    if (++misses == MISSES_BEFORE_PAUSE) {
      misses = 0;
      paused = PAUSE;
    }
    return entry.text;
  }
}
