package dev.tidemark.internal.record.spelling;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.spelling.Conventions.DateOrder;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes apart the common ways to write a date and time. Impossible values throw {@link
 * DateTimeException}.
 */
public final class TimeSpellings {
  /**
   * A wall-clock time, with its offset or zone if it gave one.
   *
   * @param isDate whether it has no clock, and so stands for the start of its day
   */
  record Written(LocalDateTime local, @Nullable ZoneId zone, boolean isDate) {}

  private static final List<String> MONTHS =
      List.of(
          "january",
          "february",
          "march",
          "april",
          "may",
          "june",
          "july",
          "august",
          "september",
          "october",
          "november",
          "december");
  private static final Pattern WEEKDAY =
      Pattern.compile("(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? +");
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(?<y>\\d{4})([-/.])(?<m>\\d\\d?|[A-Za-z]{3,9})\\2(?<d>\\d\\d?)");
  private static final Pattern COMPACT = Pattern.compile("(?<y>\\d{4})(?<m>\\d\\d)(?<d>\\d\\d)");
  private static final Pattern DAY_THEN_NAME =
      Pattern.compile(
          "(?<d>\\d\\d?)(?:st|nd|rd|th|\\.)?[-/ ](?<m>[A-Za-z]{3,9})\\.?,?[-/ ](?<y>\\d{4}|\\d\\d(?!:))");
  private static final Pattern NAME_THEN_DAY =
      Pattern.compile(
          "(?<m>[A-Za-z]{3,9})\\.?[-/ ]+(?<d>\\d\\d?)(?:st|nd|rd|th)?[-/, ]+(?<y>\\d{4})");
  public static final Pattern YEAR_LAST =
      Pattern.compile(
          "(?<a>\\d\\d?)(?<sign>[-/.])(?<b>\\d\\d?)\\k<sign>(?<y>\\d{4}|(?<!-)\\d\\d)(?!\\d)");

  /** As C's {@code ctime} and syslog write it: the year comes after the time, if at all. */
  private static final Pattern CLOCK_BEFORE_YEAR =
      Pattern.compile(
          "(?<m>[A-Za-z]{3,9}) +(?<d>\\d\\d?) +(?<clock>\\d\\d?:\\d\\d.*?)(?: (?<y>\\d{4})(?<zone> .+)?)?");

  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:(?:T|:|_|,? +(?:at )?|(?=\\d{6}$)|-(?=\\d\\d\\.))(?<h>\\d\\d?)"
              + "(?:(?<sign>:?|\\.(?=\\d\\d\\.))(?<m>\\d\\d)"
              + "(?:\\k<sign>(?<s>\\d\\d)(?:(?:[.,]|:(?=\\d{3}))(?<f>\\d{1,12}))?)?)?"
              + " *(?:(?<half>[ap])\\.?m\\.?(?![a-y]))?)?"
              + " *(?<utc>Z|UTC|GMT)?(?: ?(?<offset>[-+]\\d\\d?(?::?\\d\\d)?))?"
              + "(?: *\\[?(?<name>[a-z][\\w/+-]+|(?<= )[-+]\\d{2,4})\\]?)?"
              // What JavaScript and Go append.
              + "(?: \\([^)]*\\)| m=[-+][\\d.]+)?");

  private TimeSpellings() {}

  /** Reads a {@link IsoTime}, without a regular expression. */
  static @Nullable Written plain(String text) {
    byte[] bytes = text.getBytes(ISO_8859_1);
    IsoTime time = new IsoTime();
    long millis = time.millis(bytes, 0, bytes.length);
    return millis == IsoTime.NONE
        ? null
        : new Written(
            LocalDateTime.ofEpochSecond(
                Math.floorDiv(millis, 1000),
                Math.floorMod(millis, 1000) * 1_000_000 + time.nanos(),
                ZoneOffset.UTC),
            time.hasZone() ? ZoneOffset.UTC : null,
            false);
  }

  public static String withoutWeekday(String text) {
    return WEEKDAY.matcher(text.replaceAll("\\h", " ")).replaceFirst("");
  }

  static @Nullable Written any(
      String spelt, @Nullable DateOrder order, ZoneNames zoneNames, IntUnaryOperator yearOfMonth) {
    String text = withoutWeekday(spelt);
    for (Pattern pattern : List.of(YEAR_FIRST, COMPACT, DAY_THEN_NAME, NAME_THEN_DAY)) {
      Matcher date = pattern.matcher(text);
      if (date.lookingAt()) {
        return at(
            LocalDate.of(year(date), month(date.group("m")), number(date, "d")),
            text.substring(date.end()),
            zoneNames);
      }
    }
    Matcher logged = CLOCK_BEFORE_YEAR.matcher(text);
    if (logged.matches() && month(logged.group("m")) > 0) {
      int month = month(logged.group("m"));
      return at(
          LocalDate.of(
              logged.group("y") == null ? yearOfMonth.applyAsInt(month) : year(logged),
              month,
              number(logged, "d")),
          " " + logged.group("clock") + Objects.toString(logged.group("zone"), ""),
          zoneNames);
    }
    Matcher date = YEAR_LAST.matcher(text);
    if (!date.lookingAt()) {
      return null;
    }
    int first = number(date, "a");
    int second = number(date, "b");
    if (order == null && first != second && !date.group("sign").equals(".")) {
      throw new Unreadable(
          Unreadable.quote(spelt)
              + " needs --date-order dmy|mdy, to say whether days or months come first");
    }
    return at(
        order == DateOrder.MDY
            ? LocalDate.of(year(date), first, second)
            : LocalDate.of(year(date), second, first),
        text.substring(date.end()),
        zoneNames);
  }

  private static @Nullable Written at(LocalDate date, String rest, ZoneNames zoneNames) {
    Matcher clock = CLOCK.matcher(rest);
    if (!clock.matches() || (clock.group("h") == null && clock.group("offset") != null)) {
      return null;
    }
    int hour = number(clock, "h");
    String half = clock.group("half");
    if (half != null) {
      if (hour < 1 || hour > 12) {
        return null;
      }
      hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    int nanos =
        Integer.parseInt((Objects.toString(clock.group("f"), "") + "000000000").substring(0, 9));
    LocalTime time =
        LocalTime.of(hour == 24 ? 0 : hour, number(clock, "m"), number(clock, "s"), nanos);
    if (hour == 24 && !time.equals(LocalTime.MIDNIGHT)) {
      return null;
    }
    LocalDateTime local = date.plusDays(hour / 24).atTime(time);
    if (clock.group("offset") != null) {
      return new Written(
          local, ZoneOffset.of(clock.group("offset").replaceFirst("^(.)(\\d:)", "$10$2")), false);
    }
    boolean isDate = clock.group("h") == null;
    boolean utc = clock.group("utc") != null;
    if (clock.group("name") == null || (utc && rest.endsWith("]"))) {
      return new Written(local, utc ? ZoneOffset.UTC : null, isDate);
    }
    ZoneId named = utc ? null : zoneNames.resolve(clock.group("name"));
    return named == null ? null : new Written(local, named, isDate);
  }

  private static int year(Matcher date) {
    int year = number(date, "y");
    return date.group("y").length() == 4 ? year : Years.ofTwoDigits(year);
  }

  private static int month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Integer.parseInt(text);
    }
    String start = text.toLowerCase(Locale.ROOT);
    return 1
        + IntStream.range(0, MONTHS.size())
            .filter(i -> MONTHS.get(i).startsWith(start))
            .findFirst()
            .orElse(-1);
  }

  public static int number(Matcher matcher, String group) {
    return matcher.group(group) == null ? 0 : Integer.parseInt(matcher.group(group));
  }
}
