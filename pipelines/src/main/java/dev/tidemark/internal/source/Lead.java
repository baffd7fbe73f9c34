package dev.tidemark.internal.source;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Tells whether a partition is far ahead of another. That is measured in records and not in event
 * time, because it is records that pile up as state.
 */
public final class Lead {
  public static final int MOST_RECORDS = 50_000;
  static final int STEP = 1000;

  /** The watermark after a step, and the time of the clock. */
  private record Step(long watermark, long millis) {}

  private final long leastMillis;
  private final Deque<Step> recent = new ArrayDeque<>();
  private long sinceStep;

  /** The lead may also be as many records as were read in this time. */
  public Lead(long leastMillis) {
    this.leastMillis = leastMillis;
  }

  public void read(long records, long watermark, long nowMillis) {
    for (sinceStep += records; sinceStep >= STEP; sinceStep -= STEP) {
      recent.addLast(new Step(watermark, nowMillis));
      while (recent.size() > MOST_RECORDS / STEP
          && Math.abs(nowMillis - recent.getFirst().millis) >= leastMillis) {
        recent.removeFirst();
      }
    }
  }

  /** Whether the whole lead has been read since this watermark was passed. */
  public boolean isFarAheadOf(long watermark) {
    return recent.size() >= MOST_RECORDS / STEP && recent.getFirst().watermark > watermark;
  }
}
