package dev.tidemark.internal.record.spelling;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import java.time.Year;
import java.time.ZoneOffset;

/** The years that times leave out, wholly or in part. */
public final class Years {
  /** Events lie in the past, so a two-digit year is one of the hundred that end with next year. */
  @SuppressWarnings("TimeInStaticInitializer") // The century must not shift within a run.
  static final int FIRST_OF_TWO_DIGITS = Year.now(ZoneOffset.UTC).getValue() + 1 - 99;

  private static final int NONE = -1;
  private final int first;

  /** Counted in months from the year 0. */
  private long latestMonth = NONE;

  /** Follows a log without years from its first line on. */
  public Years(int first) {
    this.first = first;
  }

  static int ofTwoDigits(int digits) {
    return FIRST_OF_TWO_DIGITS + Math.floorMod(digits - FIRST_OF_TWO_DIGITS, 100);
  }

  /** The year of the next line. A log runs forward, though a line may be from the month before. */
  int next(int month) {
    latestMonth =
        latestMonth == NONE
            ? first * 12L + month - 1
            : latestMonth - 1 + Math.floorMod(month - latestMonth, 12);
    return current();
  }

  public int current() {
    return latestMonth == NONE ? first : (int) (latestMonth / 12);
  }

  public void save(ByteWriter out) {
    out.fixedLong(latestMonth);
  }

  public void restore(ByteReader saved) {
    latestMonth = saved.fixedLong();
  }
}
