package dev.tidemark.internal.record.spelling;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A pattern for {@code --time-format}, in the letters of Java or the directives of strftime. */
final class TimePattern {
  private static final Pattern DIRECTIVE = Pattern.compile("%[-_0:]?[369]?[A-Za-z%]");
  private static final Pattern RUN = Pattern.compile("'[^']*'|([A-Za-z])\\1*");
  private static final Pattern ZONE_NAME =
      Pattern.compile("(?:[A-Za-z]+ )+Time\\b|[A-Za-z]{2,5}(?![\\w/+:-])");

  private final List<Consumer<DateTimeFormatterBuilder>> steps = new ArrayList<>();

  /** The pattern's fields, as Java's letters. */
  private final StringBuilder letters = new StringBuilder();

  private final DateTimeFormatter whole;

  /** Finds where a zone name starts, which we read ourselves because Java guesses at it. */
  private @Nullable DateTimeFormatter beforeZoneName;

  /** Throws {@link BadInput}. */
  TimePattern(String format) {
    try {
      if (DIRECTIVE.matcher(format).find()) {
        addStrftime(
            format
                .replace("%F", "%Y-%m-%d")
                .replace("%T", "%H:%M:%S")
                .replace("%R", "%H:%M")
                .replace("%D", "%m/%d/%y")
                .replace("%r", "%I:%M:%S %p")
                .replace("%c", "%a %b %e %H:%M:%S %Y"));
      } else {
        addJava(format);
      }
      whole = formatter();
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new BadInput(
          "--time-format takes s, ms, us, ns, excel or a pattern such as 'dd/MM/yyyy HH:mm' or '%d/%m/%Y %H:%M', but was '"
              + format
              + "': "
              + e.getMessage(),
          e);
    }
    explainMistakes(format);
  }

  private void explainMistakes(String format) {
    Map<Character, Character> meant = new HashMap<>();
    List<String> reasons = new ArrayList<>();
    if (has("Y") && !has("w")) {
      meant.put('Y', 'y');
      reasons.add("YYYY is the year of a numbered week");
    }
    if (has("D") && has("ML") && !has("d")) {
      meant.put('D', 'd');
      reasons.add("DD is the day of the year");
    }
    if (has("m") && !has("MLHhKk") && has("yuY") && !format.contains("%")) {
      meant.put('m', 'M');
      reasons.add("mm is the minute");
    }
    if (!reasons.isEmpty()) {
      String corrected =
          RUN.matcher(format)
              .replaceAll(
                  run -> {
                    char letter = run.group().charAt(0);
                    return Matcher.quoteReplacement(
                        run.group().replace(letter, meant.getOrDefault(letter, letter)));
                  });
      throw new BadInput(
          "in --time-format, "
              + String.join(" and ", reasons)
              + "; you probably mean '"
              + corrected
              + "'");
    }
  }

  private boolean has(String anyOf) {
    return letters.chars().anyMatch(letter -> anyOf.indexOf(letter) >= 0);
  }

  private void addJava(String format) {
    int done = 0;
    for (Matcher run = RUN.matcher(format); run.find(); ) {
      letters.append(Objects.toString(run.group(1), ""));
      if (run.group().matches("yy|uu|z+")) {
        addLetters(format.substring(done, run.start()));
        addField(run.group());
        done = run.end();
      }
    }
    addLetters(format.substring(done));
  }

  private void addLetters(String pattern) {
    steps.add(builder -> builder.appendPattern(pattern));
  }

  private void addField(String run) {
    letters.append(run);
    if (run.equals("yy") || run.equals("uu")) {
      steps.add(
          builder -> builder.appendValueReduced(ChronoField.YEAR, 2, 2, Years.FIRST_OF_TWO_DIGITS));
      return;
    }
    if (run.startsWith("z")) {
      beforeZoneName = formatter();
    }
    addLetters(run);
  }

  private void addStrftime(String format) {
    int done = 0;
    for (Matcher directive = DIRECTIVE.matcher(format); directive.find(); done = directive.end()) {
      addLiteral(format.substring(done, directive.start()));
      // Numbers may drop their leading zeros, unless nothing separates them.
      boolean adjacent =
          (done > 0 && done == directive.start()) || format.startsWith("%", directive.end());
      addDirective(format.charAt(directive.end() - 1), adjacent ? 2 : 1);
    }
    addLiteral(format.substring(done));
  }

  private void addLiteral(String text) {
    if (!text.isEmpty()) {
      steps.add(builder -> builder.appendLiteral(text));
    }
  }

  private void addDirective(char directive, int width) {
    switch (directive) {
      case 'Y' -> addField("yyyy");
      case 'y' -> addField("yy");
      case 'm' -> addField("M".repeat(width));
      case 'd' -> addField("d".repeat(width));
      case 'e' -> addField("[' ']d");
      case 'j' -> addField(width == 1 ? "D" : "DDD");
      case 'H' -> addField("H".repeat(width));
      case 'k' -> addField("[' ']H");
      case 'I' -> addField("h".repeat(width));
      case 'l' -> addField("[' ']h");
      case 'M' -> addField("m".repeat(width));
      case 'S' -> addField("s".repeat(width));
      case 'p', 'P' -> addField("a");
      case 'b', 'h', 'B' -> addField("[MMMM][MMM]");
      case 'a', 'A' -> addField("[EEEE][EEE]");
      case 'z' -> addField("[XXX][XX][X]");
      case 'Z' -> addField("z");
      case 'f', 'N', 'L' ->
          steps.add(builder -> builder.appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, false));
      case 't' -> addLiteral("\t");
      case '%' -> addLiteral("%");
      default -> throw new IllegalArgumentException("%" + directive + " is not supported");
    }
  }

  private DateTimeFormatter formatter() {
    DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
    steps.forEach(step -> step.accept(builder));
    return builder
        .parseDefaulting(ChronoField.ERA, 1)
        .toFormatter(Locale.ENGLISH)
        .withResolverStyle(ResolverStyle.STRICT);
  }

  boolean hasZone() {
    return has("zvVOXxZ");
  }

  /** Throws {@link DateTimeException} or {@link Unreadable}. */
  TimeSpellings.Written read(String text, ZoneNames zoneNames, IntUnaryOperator yearOfMonth) {
    ZoneId named = null;
    String plain = text;
    ParsePosition position = new ParsePosition(0);
    if (beforeZoneName != null && beforeZoneName.parseUnresolved(text, position) != null) {
      Matcher name = ZONE_NAME.matcher(text).region(position.getIndex(), text.length());
      named = name.lookingAt() ? zoneNames.resolve(name.group()) : null;
      if (named != null) {
        plain = text.substring(0, name.start()) + "UTC" + text.substring(name.end());
      }
    }
    TemporalAccessor fields = whole.parse(plain);
    if (fields.isSupported(ChronoField.HOUR_OF_AMPM)
        && !fields.isSupported(ChronoField.HOUR_OF_DAY)) {
      throw new Unreadable("--time-format has a 12-hour field (hh) but no AM or PM (a); use HH");
    }
    ZoneId offset = fields.query(TemporalQueries.offset());
    return new TimeSpellings.Written(
        date(fields, yearOfMonth)
            .atTime(
                fields.isSupported(ChronoField.MINUTE_OF_HOUR)
                    ? LocalTime.from(fields)
                    : LocalTime.MIDNIGHT),
        offset != null ? offset : named != null ? named : fields.query(TemporalQueries.zoneId()),
        !fields.isSupported(ChronoField.MINUTE_OF_HOUR));
  }

  /** A month, quarter or year stands for its first day, and a time alone is on 1970-01-01. */
  private LocalDate date(TemporalAccessor fields, IntUnaryOperator yearOfMonth) {
    boolean year = fields.isSupported(ChronoField.YEAR);
    boolean month = fields.isSupported(ChronoField.MONTH_OF_YEAR);
    boolean day = fields.isSupported(ChronoField.DAY_OF_MONTH);
    if (fields.isSupported(ChronoField.EPOCH_DAY)
        || has("YwWDF")
        || (day && !month)
        || (!day && has("Eec"))) {
      return LocalDate.from(fields);
    }
    if (!year && !month && fields.isSupported(ChronoField.HOUR_OF_DAY)) {
      return LocalDate.EPOCH;
    }
    int number =
        month
            ? fields.get(ChronoField.MONTH_OF_YEAR)
            : has("Qq") ? Math.toIntExact(fields.getLong(IsoFields.QUARTER_OF_YEAR)) * 3 - 2 : 1;
    return LocalDate.of(
        year || !month
            ? fields.get(ChronoField.YEAR)
            : yearOfMonth.applyAsInt(ChronoField.MONTH_OF_YEAR.checkValidIntValue(number)),
        number,
        day ? fields.get(ChronoField.DAY_OF_MONTH) : 1);
  }
}
