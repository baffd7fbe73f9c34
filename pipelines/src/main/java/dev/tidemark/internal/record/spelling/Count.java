package dev.tidemark.internal.record.spelling;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The ways to count time, other than in seconds and their parts since 1970. */
public enum Count {
  /** A spreadsheet's day numbers. */
  EXCEL(LocalDate.of(1899, 12, 30), true, null),
  DAYS(LocalDate.EPOCH, true, null),
  /** .NET's, which may be local. */
  TICKS(LocalDate.of(1, 1, 1), false, null),
  /** Windows'. */
  FILETIME(LocalDate.of(1601, 1, 1), false, ZoneOffset.UTC);

  private static final BigDecimal MILLIS_PER_DAY = BigDecimal.valueOf(86_400_000);
  private static final long TICKS_PER_SECOND = 10_000_000;
  private static final int NANOS_PER_TICK = 100;

  // Neither field can be changed.
  @SuppressWarnings("ImmutableEnumChecker")
  private final LocalDateTime zero;

  private final boolean inDays;
  private final @Nullable ZoneOffset zone;

  Count(LocalDate zero, boolean inDays, @Nullable ZoneOffset zone) {
    this.zero = zero.atStartOfDay();
    this.inDays = inDays;
    this.zone = zone;
  }

  static @Nullable Count named(@Nullable String name) {
    return Arrays.stream(values())
        .filter(count -> count.option().equals(name))
        .findFirst()
        .orElse(null);
  }

  /** The count of ticks, if any, by which these digits are a time between 1990 and 2099. */
  public static @Nullable Count likelyFor(String text) {
    if (text.length() != 18 || !TimeReader.isDigits(text)) {
      return null;
    }
    return Stream.of(TICKS, FILETIME)
        .filter(
            count -> {
              int year = count.read(new BigDecimal(text)).local().getYear();
              return year >= 1990 && year < 2100;
            })
        .findFirst()
        .orElse(null);
  }

  public String option() {
    return name().toLowerCase(Locale.ROOT);
  }

  TimeSpellings.Written read(BigDecimal number) {
    if (inDays) {
      long millis =
          number.multiply(MILLIS_PER_DAY).setScale(0, RoundingMode.HALF_UP).longValueExact();
      return new TimeSpellings.Written(
          zero.plus(millis, ChronoUnit.MILLIS), zone, number.scale() <= 0);
    }
    long ticks = number.longValueExact();
    return new TimeSpellings.Written(
        zero.plusSeconds(ticks / TICKS_PER_SECOND)
            .plusNanos(ticks % TICKS_PER_SECOND * NANOS_PER_TICK),
        zone,
        false);
  }
}
