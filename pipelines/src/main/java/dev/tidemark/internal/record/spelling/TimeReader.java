package dev.tidemark.internal.record.spelling;

import dev.tidemark.internal.record.Unreadable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a time between the years 1 and 9999. */
public final class TimeReader {
  private static final long EARLIEST = Instant.parse("0001-01-01T00:00:00Z").getEpochSecond();
  private static final long LATEST = Instant.parse("9999-12-31T23:59:59Z").getEpochSecond();
  private static final int LONGEST = 120;
  private static final int TWO_DAYS = 2 * 86_400;
  static final int COMPACT_LENGTH = "20240501120000".length();

  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d+(\\.\\d*)?([eE][-+]?\\d\\d?)?");

  private final Conventions conventions;
  private final Epochs epochs;

  private final IntUnaryOperator yearOfMonth;
  private final ZoneRules rules;

  private final ZoneNames zoneNames;
  private final Epochs.@Nullable Unit unit;
  private final @Nullable Count count;
  private final @Nullable TimePattern pattern;

  public TimeReader(Conventions conventions) {
    this(conventions, Epochs.ANY, null);
  }

  /** With {@code years}, it follows one input from line to line. */
  TimeReader(Conventions conventions, Epochs epochs, @Nullable Years years) {
    this.conventions = conventions;
    this.epochs = epochs;
    yearOfMonth = years == null ? month -> givenYear() : years::next;
    rules = conventions.zone().getRules();

    zoneNames = new ZoneNames(conventions.zone());
    String format = conventions.timeFormat();
    unit = format == null ? null : Epochs.Unit.named(format);
    count = Count.named(format);
    pattern = format == null || unit != null || count != null ? null : new TimePattern(format);
  }

  private int givenYear() {
    Integer year = conventions.year();
    if (year == null) {
      throw Unreadable.concerningFile("the time has no year; give the first line's with --year");
    }
    return year;
  }

  TimeReader withoutFormat() {
    return new TimeReader(conventions.withoutTimeFormat());
  }

  /** Whether it is between the years 1 and 9999 in every zone. */
  static boolean isFarFromLimits(long seconds) {
    return seconds > EARLIEST + TWO_DAYS && seconds < LATEST - TWO_DAYS;
  }

  /** What a date and time say, taking any missing year as given. Null for any other text. */
  TimeSpellings.@Nullable Written writtenIfAny(String text, int year) {
    try {
      return isCount(text.strip()) ? null : written(text.strip(), null, month -> year);
    } catch (DateTimeException | NumberFormatException | Unreadable e) {
      return null;
    }
  }

  TimeLayout layoutOf(List<TimeLayout.Step> steps, @Nullable ZoneId zone) {
    return new TimeLayout(steps, zone == null ? conventions.zone() : zone, yearOfMonth);
  }

  /** In milliseconds, rounded down. Throws {@link Unreadable}. */
  public long read(String text) {
    return exact(text, null).toEpochMilli();
  }

  /**
   * To the nanosecond. Throws {@link Unreadable}.
   *
   * @param zone a zone that was written beside the time, for a time that has none of its own
   */
  public Instant exact(String text, @Nullable String zone) {
    try {
      Instant time = text.length() > LONGEST ? Instant.MAX : parse(text.strip(), zone);
      if (time.getEpochSecond() >= EARLIEST && time.getEpochSecond() <= LATEST) {
        return time;
      }
      throw new Unreadable(Unreadable.quote(text) + " is not a time between the years 1 and 9999");
    } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
      throw new Unreadable(
          Unreadable.quote(text)
              + (conventions.timeFormat() == null
                  ? " is not a time (for an unusual spelling, give --time-format)"
                  : " does not fit --time-format " + conventions.timeFormat()));
    }
  }

  private boolean isCount(String text) {
    return conventions.timeFormat() == null ? isEpoch(text) : pattern == null;
  }

  private Instant parse(String text, @Nullable String zone) {
    if (!isCount(text)) {
      return resolve(written(text, zone, yearOfMonth), zone, text);
    }
    if (!NUMBER.matcher(text).matches()) {
      throw new NumberFormatException();
    }
    BigDecimal number = new BigDecimal(text);
    if (count != null) {
      return resolve(count.read(number), zone, text);
    }
    if (unit != null) {
      return sinceEpoch(number, unit);
    }
    Instant time = sinceEpoch(number, Epochs.Unit.of(number));
    epochs.check(text, Epochs.Unit.of(number), time.getEpochSecond());
    return time;
  }

  private TimeSpellings.Written written(
      String text, @Nullable String zone, IntUnaryOperator years) {
    if (pattern != null) {
      boolean wantsZone = zone != null && pattern.hasZone() && !text.endsWith("Z");
      return pattern.read(wantsZone ? text + " " + zone : text, zoneNames, years);
    }
    TimeSpellings.Written written = TimeSpellings.plain(text);
    if (written == null) {
      written = TimeSpellings.any(text, conventions.dateOrder(), zoneNames, years);
    }
    if (written == null) {
      throw new NumberFormatException();
    }
    return written;
  }

  /** As milliseconds, 20240501120000 would be six centuries away, so it is a date. */
  public static boolean isEpoch(String text) {
    return isDigits(text)
        ? text.length() != COMPACT_LENGTH || !(text.startsWith("19") || text.startsWith("20"))
        : NUMBER.matcher(text).matches();
  }

  public static boolean isDigits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return !text.isEmpty();
  }

  private static Instant sinceEpoch(BigDecimal number, Epochs.Unit unit) {
    BigDecimal seconds = number.scaleByPowerOfTen(unit.power - 9);
    BigDecimal whole = seconds.setScale(0, RoundingMode.FLOOR);
    return Instant.ofEpochSecond(
        whole.longValueExact(), seconds.subtract(whole).movePointRight(9).longValue());
  }

  private Instant resolve(TimeSpellings.Written written, @Nullable String zoneBeside, String text) {
    LocalDateTime local = written.local();
    ZoneId zone =
        written.zone() == null && zoneBeside != null
            ? zoneNames.resolve(zoneBeside)
            : written.zone();
    if (zone instanceof ZoneOffset offset) {
      return local.toInstant(offset);
    }
    ZoneRules itsRules = zone == null ? rules : zone.getRules();
    ZoneOffsetTransition change = itsRules.getTransition(local);
    if (change == null) {
      return local.toInstant(itsRules.getOffset(local));
    }
    if (written.isDate()
        && change.isGap()
        && change.getDateTimeAfter().toLocalDate().equals(local.toLocalDate())) {
      return change.getInstant();
    }
    if (written.isDate() && change.isOverlap() && conventions.clockChange() == null) {
      return local.toInstant(change.getOffsetBefore());
    }
    if (conventions.clockChange() == null) {
      throw new Unreadable(
          Unreadable.quote(text)
              + (change.isGap() ? " is skipped" : " is repeated")
              + " by a clock change in "
              + (zone == null ? conventions.zone() : zone)
              + "; choose with --clock-change earlier|later");
    }
    return local.toInstant(
        change.isGap() == (conventions.clockChange() == Conventions.ClockChange.LATER)
            ? change.getOffsetBefore()
            : change.getOffsetAfter());
  }
}
