package dev.tidemark.internal.record.spelling;

import dev.tidemark.internal.record.Unreadable;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Which plain numbers are times in one input's time field.
 *
 * @param unit the unit that the input uses, or null if each number goes by its own size
 * @param refuses1970 whether a number within a year of 1970-01-01 is taken for a mistake
 * @param fewestDigits the length below which a number at the very end of the input is cut off
 */
public record Epochs(@Nullable Unit unit, boolean refuses1970, int fewestDigits)
    implements Serializable {
  public static final Epochs ANY = new Epochs(null, false, 0);
  private static final long YEAR_SECONDS = 365 * 86_400;

  enum Unit {
    SECONDS("s", 9),
    MILLISECONDS("ms", 6),
    MICROSECONDS("us", 3),
    NANOSECONDS("ns", 0);

    final String option;

    /** The power of ten that turns it into nanoseconds. */
    final int power;

    Unit(String option, int power) {
      this.option = option;
      this.power = power;
    }

    static Unit ofDigits(int digits) {
      return digits <= 11
          ? SECONDS
          : digits <= 14 ? MILLISECONDS : digits <= 17 ? MICROSECONDS : NANOSECONDS;
    }

    static Unit of(BigDecimal number) {
      return ofDigits(number.precision() - number.scale());
    }

    static @Nullable Unit named(String name) {
      return switch (name) {
        case "s", "seconds", "%s" -> SECONDS;
        case "ms", "millis", "milliseconds" -> MILLISECONDS;
        case "us", "micros" -> MICROSECONDS;
        case "ns", "nanos" -> NANOSECONDS;
        default -> null;
      };
    }
  }

  static boolean isNear1970(long seconds) {
    return Math.abs(seconds) < YEAR_SECONDS;
  }

  boolean fits(Unit itsUnit, long seconds) {
    return (unit == null || itsUnit == unit) && !(refuses1970 && isNear1970(seconds));
  }

  /** Throws {@link Unreadable} for a number that does not fit. */
  void check(String text, Unit itsUnit, long seconds) {
    if (!fits(itsUnit, seconds)) {
      throw new Unreadable(
          Unreadable.quote(text)
              + " does not fit the other times, which are "
              + (unit == null ? "dates" : unit.name().toLowerCase(Locale.ROOT) + " since 1970")
              + "; if it is right, give --time-format"
              + (unit == null ? "" : " " + unit.option));
    }
  }

  /** Decides from a sample of times. */
  public static final class Votes {
    private static final long SEPTEMBER_2001 = 1_000_000_000;
    private final Map<Unit, Integer> units = new EnumMap<>(Unit.class);
    private @Nullable String firstSmall;
    private int small;
    private int others;
    private boolean anyRecent;
    private int fewestDigits = Integer.MAX_VALUE;

    public void add(String text, long seconds, boolean mayBeCutOff) {
      boolean number = TimeReader.isEpoch(text);
      if (isNear1970(seconds)) {
        small++;
        firstSmall = firstSmall == null && number ? text : firstSmall;
        return;
      }
      others++;
      anyRecent |= seconds >= SEPTEMBER_2001;
      if (number && (!mayBeCutOff || units.isEmpty())) {
        units.merge(Unit.of(new BigDecimal(text)), 1, Integer::sum);
      }
      if (!mayBeCutOff && TimeReader.isDigits(text)) {
        fewestDigits = Math.min(fewestDigits, text.length());
      }
    }

    private boolean countsFromZero() {
      return small > others || (small == others && !anyRecent);
    }

    public Epochs conclude() {
      if (countsFromZero()) {
        return ANY;
      }
      return new Epochs(
          units.entrySet().stream()
              .max(Map.Entry.comparingByValue())
              .map(Map.Entry::getKey)
              .orElse(null),
          true,
          fewestDigits == Integer.MAX_VALUE ? 0 : fewestDigits);
    }

    public Optional<String> warning() {
      return Optional.ofNullable(countsFromZero() ? firstSmall : null)
          .map(
              example ->
                  "times such as "
                      + Unreadable.quote(example)
                      + " are read as seconds from the start of 1970; if they mean something else, give --time-format (ms, days, or a pattern such as HHmmss or yyyyMM)");
    }
  }
}
