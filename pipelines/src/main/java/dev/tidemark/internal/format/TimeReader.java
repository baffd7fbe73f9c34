package dev.tidemark.internal.format;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a time as milliseconds, rounding down, between the years 1 and 9999. */
public final class TimeReader {
  private static final long EARLIEST = Instant.parse("0001-01-01T00:00:00Z").toEpochMilli();
  private static final long LATEST = Instant.parse("9999-12-31T23:59:59.999Z").toEpochMilli();
  private static final int LONGEST = 100;
  private static final String SPREADSHEET = "excel";
  private static final BigDecimal DAY = BigDecimal.valueOf(86_400_000);
  private static final LocalDateTime SPREADSHEET_ZERO = LocalDateTime.of(1899, 12, 30, 0, 0);

  /** The power of ten that turns each unit into milliseconds. */
  private static final Map<String, Integer> UNITS =
      Map.of(
          "s",
          3,
          "seconds",
          3,
          "ms",
          0,
          "millis",
          0,
          "milliseconds",
          0,
          "us",
          -3,
          "micros",
          -3,
          "ns",
          -6,
          "nanos",
          -6);

  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d+(\\.\\d*)?([eE][-+]?\\d\\d?)?");

  private final Conventions conventions;
  private final ZoneRules zone;
  private final @Nullable Integer unit;
  private final @Nullable DateTimeFormatter pattern;

  public TimeReader(Conventions conventions) {
    this.conventions = conventions;
    zone = conventions.zone().getRules();
    String format = conventions.timeFormat();
    unit = format == null ? null : UNITS.get(format);
    try {
      pattern =
          format == null || unit != null || format.equals(SPREADSHEET)
              ? null
              : new DateTimeFormatterBuilder()
                  .parseCaseInsensitive()
                  .appendPattern(format)
                  .parseDefaulting(ChronoField.ERA, 1)
                  .toFormatter(Locale.ENGLISH)
                  .withResolverStyle(ResolverStyle.STRICT);
    } catch (IllegalArgumentException e) {
      throw new BadInput(
          "--time-format takes s, ms, us, ns, excel or a pattern such as 'dd/MM/yyyy HH:mm', but was '"
              + format
              + "': "
              + e.getMessage(),
          e);
    }
  }

  /** Throws {@link Unreadable}. */
  public long read(String text) {
    try {
      long time = text.length() > LONGEST ? Long.MAX_VALUE : parse(text.strip());
      if (time >= EARLIEST && time <= LATEST) {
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

  private long parse(String text) {
    if (pattern != null) {
      return resolve(byPattern(text, pattern), text);
    }
    if (conventions.timeFormat() != null && !NUMBER.matcher(text).matches()) {
      throw new NumberFormatException();
    }
    if (unit != null) {
      return millis(new BigDecimal(text), unit);
    }
    if (conventions.timeFormat() != null) {
      long sinceZero =
          new BigDecimal(text).multiply(DAY).setScale(0, RoundingMode.HALF_UP).longValueExact();
      return resolve(
          new TimeSpellings.Written(SPREADSHEET_ZERO.plus(sinceZero, ChronoUnit.MILLIS), null),
          text);
    }
    if (text.length() == 13 && isDigits(text) && text.charAt(0) != '0') {
      return Long.parseLong(text);
    }
    TimeSpellings.Written written = TimeSpellings.plain(text);
    if (written == null) {
      // As milliseconds, 20240501120000 would be six centuries away.
      boolean compact =
          text.length() == 14 && isDigits(text) && (text.startsWith("19") || text.startsWith("20"));
      if (!compact && (isDigits(text) || NUMBER.matcher(text).matches())) {
        return byMagnitude(new BigDecimal(text));
      }
      written = TimeSpellings.any(text, conventions.dateOrder());
    }
    if (written == null) {
      throw new NumberFormatException();
    }
    return resolve(written, text);
  }

  private static boolean isDigits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return !text.isEmpty();
  }

  private static long byMagnitude(BigDecimal number) {
    int digits = number.precision() - number.scale();
    return millis(number, digits <= 11 ? 3 : digits <= 14 ? 0 : digits <= 17 ? -3 : -6);
  }

  private static long millis(BigDecimal number, int power) {
    return number.movePointRight(power).setScale(0, RoundingMode.FLOOR).longValueExact();
  }

  private static TimeSpellings.Written byPattern(String text, DateTimeFormatter pattern) {
    TemporalAccessor fields = pattern.parse(text);
    if (fields.isSupported(ChronoField.INSTANT_SECONDS)) {
      return new TimeSpellings.Written(
          LocalDateTime.ofInstant(Instant.from(fields), ZoneOffset.UTC), ZoneOffset.UTC);
    }
    if (fields.isSupported(ChronoField.HOUR_OF_AMPM)
        && !fields.isSupported(ChronoField.HOUR_OF_DAY)) {
      throw new Unreadable("--time-format has a 12-hour field (hh) but no AM or PM (a); use HH");
    }
    return new TimeSpellings.Written(
        fields.isSupported(ChronoField.MINUTE_OF_HOUR)
            ? LocalDateTime.from(fields)
            : LocalDate.from(fields).atStartOfDay(),
        fields.query(TemporalQueries.offset()));
  }

  private long resolve(TimeSpellings.Written written, String text) {
    LocalDateTime local = written.local();
    ZoneOffset offset = written.offset();
    if (offset == null) {
      ZoneOffsetTransition change = zone.getTransition(local);
      if (change != null && conventions.clockChange() == null) {
        throw new Unreadable(
            Unreadable.quote(text)
                + (change.isGap() ? " is skipped" : " is repeated")
                + " by a clock change in "
                + conventions.zone()
                + "; choose with --clock-change earlier|later");
      }
      offset =
          change == null
              ? zone.getOffset(local)
              : change.isGap() == (conventions.clockChange() == Conventions.ClockChange.LATER)
                  ? change.getOffsetBefore()
                  : change.getOffsetAfter();
    }
    return local.toInstant(offset).toEpochMilli();
  }
}
