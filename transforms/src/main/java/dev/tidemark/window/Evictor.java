package dev.tidemark.window;

import dev.tidemark.internal.time.Times;
import dev.tidemark.internal.window.Eviction;
import org.joda.time.Duration;

/**
 * Drops a window's older records each time it fires. A window with an evictor keeps its records,
 * not an accumulator.
 */
public final class Evictor {
  private final Eviction eviction;

  private Evictor(Eviction eviction) {
    this.eviction = eviction;
  }

  /** Keeps the newest {@code count} records, in event time. */
  public static Evictor keepCount(long count) {
    if (count < 1) {
      throw new IllegalArgumentException("count must be at least 1, but was " + count);
    }
    return new Evictor(new Eviction(count, Times.NEVER, false));
  }

  /** Keeps the records that are less than {@code span} older than the newest. */
  public static Evictor keepTime(Duration span) {
    return new Evictor(new Eviction(Long.MAX_VALUE, Times.positive("span", span), false));
  }

  /** Evicts after the window function has run, not before. */
  public Evictor afterFunction() {
    return new Evictor(new Eviction(eviction.count(), eviction.span(), true));
  }

  Eviction eviction() {
    return eviction;
  }
}
