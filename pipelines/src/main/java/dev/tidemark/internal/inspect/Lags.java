package dev.tidemark.internal.inspect;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * How far records were behind the newest one before them. A record is late under a bound if its lag
 * is greater. Lags are kept in buckets under 1% wide, each with the largest lag that it saw.
 */
public final class Lags {
  private static final int EXACT_BITS = 8;

  private static final class Bucket {
    long count;
    long largest;
  }

  private final NavigableMap<Long, Bucket> buckets = new TreeMap<>();
  private long total;

  void add(long lag) {
    int dropped = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(lag) - EXACT_BITS);
    Bucket bucket = buckets.computeIfAbsent((lag >> dropped) << dropped, unused -> new Bucket());
    bucket.count++;
    bucket.largest = Math.max(bucket.largest, lag);
    total++;
  }

  /**
   * A bound that keeps at least this many in a thousand on time, and is less than 1% above the
   * least that does.
   */
  public long boundKeeping(int perThousand) {
    long kept = 0;
    for (Bucket bucket : buckets.values()) {
      kept += bucket.count;
      if (kept * 1000 >= total * perThousand) {
        return bucket.largest;
      }
    }
    return 0;
  }

  /** The exact share of late records at each of some bounds, from 0 to the largest lag. */
  NavigableMap<Long, Double> lateShares() {
    NavigableMap<Long, Double> shares = new TreeMap<>(Map.of(0L, total == 0 ? 0.0 : 1.0));
    long late = total;
    for (Bucket bucket : buckets.values()) {
      late -= bucket.count;
      shares.put(bucket.largest, (double) late / total);
    }
    return shares;
  }
}
