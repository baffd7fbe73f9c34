package dev.tidemark.internal.record.spelling;

import dev.tidemark.internal.record.Value;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the times of one field, on one thread. It gives what {@link TimeReader} would, but asks
 * that only about a spelling that it has not settled yet.
 */
public final class TimeColumn {
  private static final long NONE = IsoTime.NONE;
  private static final int MOST_LAYOUTS = 8;

  /** Settling costs as much as reading some dozens of times the slow way. */
  private static final int MISSES_BETWEEN_TRIES = 256;

  private static final int LONGEST_EPOCH = 19;
  private static final int NANOS_PER_MILLI = 1_000_000;
  private static final long[] TENS = LongStream.iterate(1, ten -> ten * 10).limit(10).toArray();

  private final TimeReader reader;
  private final boolean hasFormat;
  private final Epochs epochs;
  private final Epochs.@Nullable Unit givenUnit;
  private final WallClock wallClock;
  private final IsoTime iso = new IsoTime();
  private final List<TimeLayout> layouts = new ArrayList<>();
  private @Nullable TimeReader ofTimestamps;
  private long misses;
  private int nanos;

  /** With {@code years}, it follows one input from line to line. */
  public TimeColumn(Conventions conventions, Epochs epochs, @Nullable Years years) {
    reader = new TimeReader(conventions, epochs, years);
    hasFormat = conventions.timeFormat() != null;
    givenUnit =
        conventions.timeFormat() == null ? null : Epochs.Unit.named(conventions.timeFormat());
    this.epochs = epochs;
    wallClock = new WallClock(conventions.zone());
  }

  /**
   * In milliseconds, rounded down. Throws {@link Unreadable}.
   *
   * @param zone a zone that was written beside the time, for a time that has none of its own
   */
  public long read(Value value, @Nullable String zone) {
    if (value instanceof Value.Timestamp typed) {
      return read(typed);
    }
    Value.Utf8 text = value.utf8();
    long millis = zone == null ? settled(text.bytes(), text.from(), text.to()) : NONE;
    return millis == NONE ? readAndSettle(value.text(), zone) : millis;
  }

  /** How many nanoseconds past its millisecond the last time was. */
  public int nanos() {
    return nanos;
  }

  private long read(Value.Timestamp typed) {
    nanos = typed.nanos() % NANOS_PER_MILLI;
    long millis = typed.seconds() * 1000 + typed.nanos() / NANOS_PER_MILLI;
    millis =
        !TimeReader.isFarFromLimits(typed.seconds())
            ? NONE
            : typed.isLocal() ? wallClock.toUtc(millis) : millis;
    if (millis != NONE) {
      return millis;
    }
    ofTimestamps = ofTimestamps == null ? reader.withoutFormat() : ofTimestamps;
    return millisOf(ofTimestamps.exact(typed.text(), null));
  }

  private long settled(byte[] text, int from, int to) {
    long millis = hasFormat ? NONE : iso.millis(text, from, to);
    if (millis != NONE) {
      nanos = iso.nanos();
      return iso.hasZone() ? millis : wallClock.toUtc(millis);
    }
    millis = hasFormat && givenUnit == null ? NONE : sinceEpoch(text, from, to);
    for (int i = 0; millis == NONE && i < layouts.size(); i++) {
      millis = layouts.get(i).millis(text, from, to);
      nanos = layouts.get(i).nanos();
    }
    return millis;
  }

  /** A positive count, which may have a fraction. */
  private long sinceEpoch(byte[] text, int from, int to) {
    long whole = 0;
    int at = from;
    for (; at < to && IsoTime.isDigit(text[at]); at++) {
      whole = whole * 10 + (text[at] - '0');
    }
    int digits = at - from;
    if (digits == 0
        || digits > LONGEST_EPOCH
        || text[from] == '0'
        || whole < 0
        || (at < to && text[at] != '.')
        || (!hasFormat && digits == TimeReader.COMPACT_LENGTH && text[from] <= '2')) {
      return NONE;
    }
    Epochs.Unit unit = givenUnit == null ? Epochs.Unit.ofDigits(digits) : givenUnit;
    long perSecond = TENS[9 - unit.power];
    long seconds = whole / perSecond;
    long fraction = whole % perSecond * TENS[unit.power];
    for (int power = unit.power - 1; ++at < to; power--) {
      if (!IsoTime.isDigit(text[at]) || power < -LONGEST_EPOCH) {
        return NONE;
      }
      fraction += power < 0 ? 0 : (text[at] - '0') * TENS[power];
    }
    nanos = (int) (fraction % NANOS_PER_MILLI);
    return TimeReader.isFarFromLimits(seconds) && (hasFormat || epochs.fits(unit, seconds))
        ? seconds * 1000 + fraction / NANOS_PER_MILLI
        : NONE;
  }

  private long readAndSettle(String text, @Nullable String zone) {
    long millis = millisOf(reader.exact(text, zone));
    if (zone == null && (++misses <= MOST_LAYOUTS || misses % MISSES_BETWEEN_TRIES == 0)) {
      TimeLayout layout = TimeLayoutFinder.find(text, reader);
      if (layout != null) {
        layouts.add(0, layout);
        layouts.subList(Math.min(MOST_LAYOUTS, layouts.size()), layouts.size()).clear();
      }
    }
    return millis;
  }

  /** How many times were read the slow way. */
  long misses() {
    return misses;
  }

  private long millisOf(java.time.Instant time) {
    nanos = time.get(ChronoField.NANO_OF_SECOND) % NANOS_PER_MILLI;
    return time.toEpochMilli();
  }
}
