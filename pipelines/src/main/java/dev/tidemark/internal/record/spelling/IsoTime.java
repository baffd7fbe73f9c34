package dev.tidemark.internal.record.spelling;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.joda.time.Duration.millis;

import dev.tidemark.internal.record.Words;
import java.time.Month;
import java.time.Year;

/**
 * Reads ISO 8601 as programs and databases write it, {@code 2024-05-01T12:00:00}, a word at a time.
 * It may have a space for the {@code T}, a fraction, and a {@code Z}, {@code UTC} or an offset. It
 * remembers the day, and so is for one thread.
 */
final class IsoTime {
  /** Another spelling, or a value that is impossible or at the edge of the years 1 to 9999. */
  static final long NONE = Long.MIN_VALUE;

  private static final long YEAR_AND_MONTH = Words.at("0000-00-".getBytes(US_ASCII), 0);
  private static final long CLOCK = Words.at("00:00:00".getBytes(US_ASCII), 0);
  private static final long JANUARY_1970 = Words.at("1970-01-".getBytes(US_ASCII), 0);
  private static final long FRACTION = Words.at("0:00.000".getBytes(US_ASCII), 0);
  private static final int WHOLE_SECONDS = "2024-05-01T12:00:00".length();
  private static final int MILLISECONDS = WHOLE_SECONDS + ".000".length();
  private static final int NO_OFFSET = Integer.MIN_VALUE;

  // Added to a word that has been XORed with its pattern, these set the high bit of any byte that
  // is above 9 where a digit belongs, or not 0 where a sign does.
  private static final long YEAR_AND_MONTH_LIMITS = 0x7F76767F76767676L;
  private static final long CLOCK_LIMITS = 0x76767F76767F7676L;
  private static final long FRACTION_LIMITS = 0x7676767FL;

  /** The first ten bytes of the last time that had a valid date, and when that day began. */
  private long yearAndMonth = JANUARY_1970;

  private int dayOfMonth = '0' | '1' << Byte.SIZE;
  private long midnight;

  private int nanos;
  private boolean hasZone;

  /** How far past its millisecond the last time was. */
  int nanos() {
    return nanos;
  }

  /** Whether the last time said its offset. If not, it was taken as UTC. */
  boolean hasZone() {
    return hasZone;
  }

  /** The milliseconds since 1970, or {@link #NONE}. */
  long millis(byte[] text, int from, int to) {
    if (to - from < WHOLE_SECONDS) {
      return NONE;
    }
    long day = Words.at(text, from + Long.BYTES);
    byte separator = (byte) (day >>> Short.SIZE);
    long clock = Words.at(text, from + 11) ^ CLOCK;
    if ((separator != 'T' && separator != ' ')
        || ((clock | (clock + CLOCK_LIMITS)) & Words.HIGH_BITS) != 0) {
      return NONE;
    }
    int hour = pair(clock, 0);
    int minute = pair(clock, 3);
    int second = pair(clock, 6);
    boolean sameDay = Words.at(text, from) == yearAndMonth && (day & 0xFFFF) == dayOfMonth;
    if (hour > 23 || minute > 59 || second > 59 || !(sameDay || moveToDay(text, from))) {
      return NONE;
    }
    long millis = midnight + ((hour * 60 + minute) * 60 + second) * 1000L;
    nanos = 0;
    int at = from + WHOLE_SECONDS;
    if (to - from >= MILLISECONDS) {
      long fraction = (Words.at(text, from + 15) ^ FRACTION) >>> Integer.SIZE;
      if (((fraction | (fraction + FRACTION_LIMITS)) & Words.HIGH_BITS) == 0) {
        millis += pair(fraction, 1) * 10 + (int) (fraction >>> 24);
        at = from + MILLISECONDS;
      }
    }
    hasZone = at < to && text[at] == 'Z';
    return at + (hasZone ? 1 : 0) == to
        ? millis
        : withRest(millis, text, at, to, at - from == MILLISECONDS);
  }

  /** Adds what is left of the fraction, and applies the offset. */
  private long withRest(long millis, byte[] text, int from, int to, boolean inFraction) {
    int at = from;
    int fraction = 0;
    if (inFraction || (text[at] == '.' && at + 1 < to && isDigit(text[at + 1]))) {
      at += inFraction ? 0 : 1;
      for (int unit = inFraction ? 100_000 : 100_000_000;
          unit > 0 && at < to && isDigit(text[at]);
          unit /= 10) {
        fraction += (text[at++] - '0') * unit;
      }
    }
    nanos = fraction % 1_000_000;
    hasZone = at < to;
    int offset = hasZone ? offsetMinutes(text, text[at] == ' ' ? at + 1 : at, to) : 0;
    return offset == NO_OFFSET ? NONE : millis + fraction / 1_000_000 - offset * 60_000L;
  }

  private static int offsetMinutes(byte[] text, int from, int to) {
    int length = to - from;
    if ((length == 1 && text[from] == 'Z')
        || (length == 3 && text[from] == 'U' && text[from + 1] == 'T' && text[from + 2] == 'C')) {
      return 0;
    }
    boolean hasMinutes = length == 5 || (length == 6 && text[from + 3] == ':');
    if ((length != 3 && !hasMinutes) || (text[from] != '+' && text[from] != '-')) {
      return NO_OFFSET;
    }
    int hours = digits(text, from + 1, from + 3);
    int minutes = hasMinutes ? digits(text, to - 2, to) : 0;
    if (hours < 0 || hours > 17 || minutes < 0 || minutes > 59) {
      return NO_OFFSET;
    }
    return (text[from] == '-' ? -1 : 1) * (hours * 60 + minutes);
  }

  static boolean isDigit(byte letter) {
    return letter >= '0' && letter <= '9';
  }

  private boolean moveToDay(byte[] text, int from) {
    long date = Words.at(text, from) ^ YEAR_AND_MONTH;
    int year = pair(date, 0) * 100 + pair(date, 2);
    int month = pair(date, 5);
    int day = digits(text, from + 8, from + 10);
    if (((date | (date + YEAR_AND_MONTH_LIMITS)) & Words.HIGH_BITS) != 0
        || year <= 1
        || year == 9999
        || month < 1
        || month > 12
        || !isDay(year, month, day)) {
      return false;
    }
    yearAndMonth = Words.at(text, from);
    dayOfMonth = (int) Words.at(text, from + Long.BYTES) & 0xFFFF;
    midnight = epochDay(year, month, day) * 86_400_000L;
    return true;
  }

  static boolean isDay(int year, int month, int day) {
    return day >= 1 && (day <= 28 || day <= Month.of(month).length(Year.isLeap(year)));
  }

  /** In ints, with years from March so that a leap day is the last; {@code LocalDate} is slower. */
  static int epochDay(int year, int month, int day) {
    int years = month > 2 ? year : year - 1;
    int months = month > 2 ? month - 3 : month + 9;
    return years * 365
        + years / 4
        - years / 100
        + years / 400
        + (153 * months + 2) / 5
        + day
        - 719_469;
  }

  private static int pair(long word, int index) {
    int both = (int) (word >>> (index * Byte.SIZE));
    return (both & 0xFF) * 10 + ((both >>> Byte.SIZE) & 0xFF);
  }

  private static int digits(byte[] text, int from, int to) {
    int value = 0;
    for (int i = from; i < to; i++) {
      int digit = text[i] - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = value * 10 + digit;
    }
    return value;
  }
}
