package dev.tidemark.internal.record.spelling;

import static org.joda.time.Duration.millis;

import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;

/**
 * Turns the local times of one zone into instants. It remembers the offset, and is for one thread.
 */
final class WallClock {
  private final ZoneRules rules;

  /** The local milliseconds between two clock changes, for which the offset holds. */
  private long from;

  private long to;
  private long offset;

  WallClock(ZoneId zone) {
    rules = zone.getRules();
  }

  /** {@link IsoTime#NONE} for a time that a clock change skips or repeats. */
  long toUtc(long local) {
    return (local >= from && local < to) || moveTo(local) ? local - offset : IsoTime.NONE;
  }

  private boolean moveTo(long local) {
    LocalDateTime time = LocalDateTime.ofEpochSecond(Math.floorDiv(local, 1000), 0, ZoneOffset.UTC);
    if (rules.getTransition(time) != null) {
      return false;
    }
    ZoneOffset its = rules.getOffset(time);
    ZoneOffsetTransition before = rules.previousTransition(time.toInstant(its).plusSeconds(1));
    ZoneOffsetTransition after = rules.nextTransition(time.toInstant(its));
    from =
        before == null
            ? Long.MIN_VALUE
            : Math.max(millis(before.getDateTimeBefore()), millis(before.getDateTimeAfter()));
    to =
        after == null
            ? Long.MAX_VALUE
            : Math.min(millis(after.getDateTimeBefore()), millis(after.getDateTimeAfter()));
    offset = its.getTotalSeconds() * 1000L;
    return true;
  }

  private static long millis(LocalDateTime local) {
    return local.toEpochSecond(ZoneOffset.UTC) * 1000;
  }
}
