package dev.tidemark.internal.runner;

import dev.tidemark.internal.time.Times;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.joda.time.Instant;

/**
 * Takes a record's arrival watermark through plain Beam steps. Beam has no field for it, but a step
 * gives its outputs the pane of its input, and a pane has two numbers that mean nothing in the
 * global window.
 */
public final class CarriedTimes {
  /** In place of a watermark, for a pane that is Beam's own. */
  public static final long NONE = Long.MIN_VALUE;

  /** Far above the index of any real pane, and of the span of all times. */
  private static final long MARK = 1L << 56;

  private CarriedTimes() {}

  public static PaneInfo paneOf(long watermark) {
    return PaneInfo.createPane(false, false, PaneInfo.Timing.EARLY, marked(watermark), -1);
  }

  /** For an element whose timestamp is its watermark, and whose time must be carried too. */
  public static PaneInfo paneOf(long watermark, long time) {
    return PaneInfo.createPane(false, false, PaneInfo.Timing.LATE, marked(watermark), marked(time));
  }

  public static long watermarkIn(PaneInfo pane) {
    return pane.getIndex() >= MARK ? unmarked(pane.getIndex()) : NONE;
  }

  /** The event time of the current element. */
  public static long timeOf(DoFn<?, ?>.ProcessContext context) {
    return timeIn(context.pane(), context.timestamp());
  }

  public static long timeIn(PaneInfo pane, Instant timestamp) {
    long carried = pane.getNonSpeculativeIndex();
    return carried >= MARK ? unmarked(carried) : timestamp.getMillis();
  }

  private static long marked(long time) {
    return MARK + Math.max(time, Times.START) - Times.START;
  }

  private static long unmarked(long index) {
    return index - MARK + Times.START;
  }

  /** Marks a DoFn that never looks at the timestamp. Its outputs keep what is carried. */
  public interface Reader {}

  /** Marks a DoFn that holds elements back, and yet sees to it that their panes go on. */
  public interface Keeper {}

  /** Marks a DoFn that goes by {@link #timeOf}, and whose outputs have times of their own. */
  public interface Sink extends Reader {}
}
