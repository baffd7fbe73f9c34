package dev.tidemark.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Gives the same string for short texts that repeat, so that it is made and hashed only once and
 * compares at a glance. The readers of a thread share a table, since a job may have thousands.
 */
public final class RecentTexts {
  private static final int BITS = 13;
  private static final int LONGEST = 2 * Long.BYTES - 1;
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  // Texts that hardly repeat are left out for a while, and do not push out those that do.
  private static final int MISSES_BEFORE_PAUSE = 2 << BITS;
  private static final int PAUSE = 1 << 20;

  private static final ThreadLocal<Table> TABLES = ThreadLocal.withInitial(Table::new);

  private static final class Table {
    final Thread owner = Thread.currentThread();

    /** Two for each text, which hold its bytes and its length. */
    final long[] words = new long[2 << BITS];

    final String[] texts = new String[1 << BITS];

    boolean holds(int place, long head, long tail) {
      return words[2 * place + 1] == tail && words[2 * place] == head;
    }
  }

  private Table table = TABLES.get();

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
    if (table.owner != Thread.currentThread()) {
      table = TABLES.get();
    }
    long head = length < Long.BYTES ? 0 : Words.at(bytes, from);
    long tail = Words.last(bytes, Math.max(from, to - (Long.BYTES - 1)), to) | length;
    long mixed = head * MIXER + tail;
    int place = (int) (((mixed ^ mixed >>> Integer.SIZE) * MIXER) >>> (Long.SIZE - BITS));
    if (!table.holds(place, head, tail)) {
      // A text that finds its place taken has a second one.
      place ^= table.texts[place] == null ? 0 : 1;
      if (!table.holds(place, head, tail)) {
        return add(place, head, tail, new String(bytes, from, length, UTF_8));
      }
    }
    misses = Math.max(0, misses - 1);
    return table.texts[place];
  }

  private String add(int place, long head, long tail, String text) {
    table.words[2 * place] = head;
    table.words[2 * place + 1] = tail;
    table.texts[place] = text;
    if (++misses == MISSES_BEFORE_PAUSE) {
      misses = 0;
      paused = PAUSE;
    }
    return text;
  }
}
