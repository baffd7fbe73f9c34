package dev.tidemark.internal.inspect;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.SplittableRandom;
import java.util.TreeSet;

/**
 * Counts keys exactly while they are few. Beyond that it keeps the frequent ones (Misra-Gries), and
 * estimates how many there are from the smallest hashes.
 */
public final class KeyCounts {
  private static final int MOST_KEYS = 100_000;
  private static final int LONGEST_KEY = 120;
  private static final int HASHES = 4096;
  private final Map<String, Long> counts = new HashMap<>();
  private final NavigableSet<Long> smallestHashes = new TreeSet<>();
  private boolean exact = true;

  void add(String key) {
    long hash = hash(key);
    if ((smallestHashes.size() < HASHES || hash < smallestHashes.last())
        && smallestHashes.add(hash)
        && smallestHashes.size() > HASHES) {
      smallestHashes.pollLast();
    }
    counts.merge(
        key.length() > LONGEST_KEY
            ? key.substring(0, LONGEST_KEY) + "... " + Long.toHexString(hash)
            : key,
        1L,
        Long::sum);
    if (counts.size() > MOST_KEYS) {
      exact = false;
      counts.replaceAll((each, count) -> count - 1);
      counts.values().removeIf(count -> count == 0);
    }
  }

  private static long hash(String key) {
    long hash = 0xCBF29CE484222325L;
    for (int i = 0; i < key.length(); i++) {
      hash = (hash ^ key.charAt(i)) * 0x100000001B3L;
    }
    return new SplittableRandom(hash).nextLong() >>> 1;
  }

  /** If not, the number of keys is an estimate and each count a lower bound. */
  public boolean isExact() {
    return exact;
  }

  public long distinct() {
    return exact
        ? counts.size()
        : Math.round((HASHES - 1) * (double) Long.MAX_VALUE / smallestHashes.last());
  }

  public List<Map.Entry<String, Long>> hottest() {
    return counts.entrySet().stream()
        .sorted(
            Map.Entry.<String, Long>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(5)
        .toList();
  }
}
