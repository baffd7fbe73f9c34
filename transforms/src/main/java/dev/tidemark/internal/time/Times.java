package dev.tidemark.internal.time;

import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.joda.time.Duration;

/** The limits of time, and the two comparisons that every block shares. */
public final class Times {
  /** Minus infinity: the watermark before anything is known. */
  public static final long START = BoundedWindow.TIMESTAMP_MIN_VALUE.getMillis();

  /** The last deadline; only the end of input passes it. */
  public static final long END = GlobalWindow.INSTANCE.maxTimestamp().getMillis();

  /** No deadline at all. */
  public static final long NEVER = Long.MAX_VALUE;

  /** The longest accepted duration, 10,000 years, which keeps all arithmetic from overflowing. */
  public static final long LONGEST = 3_652_500L * 86_400_000L;

  private Times() {}

  public static boolean hasPassed(long deadline, long watermark) {
    return watermark > deadline;
  }

  public static boolean isBehind(long time, long arrivalWatermark) {
    return time < arrivalWatermark;
  }

  /**
   * The deadline {@code span} after {@code time}; no span, or one past the last deadline, gives
   * {@link #END}.
   */
  public static long after(long time, long span) {
    return span == NEVER ? END : Math.min(time + span, END);
  }

  public static long positive(String name, Duration value) {
    return between(name, value, 1);
  }

  public static long notNegative(String name, Duration value) {
    return between(name, value, 0);
  }

  public static long anySign(String name, Duration value) {
    return between(name, value, -LONGEST);
  }

  private static long between(String name, Duration value, long least) {
    long millis = value.getMillis();
    if (millis < least || millis > LONGEST) {
      throw new IllegalArgumentException(
          name
              + " must be between "
              + (least < 0 ? "-10,000 years" : least + " ms")
              + " and 10,000 years, but was "
              + millis
              + " ms");
    }
    return millis;
  }
}
