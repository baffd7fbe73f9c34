package dev.tidemark.internal.record.spelling;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.ZoneId;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** One spelling of a date and time, as steps that read it from bytes. It is for one thread. */
@SuppressWarnings("EnumOrdinal") // The parts that were read are an array of ints.
final class TimeLayout {
  /** What a step reads. */
  enum Part {
    YEAR,
    MONTH,
    DAY,
    SHORT_YEAR,
    HOUR,
    HOUR_OF_HALF,
    MINUTE,
    SECOND,
    FRACTION,
    /** 0 for AM, 1 for PM. */
    HALF,
    WEEKDAY,
    /** 0 for plus, 1 for minus. */
    OFFSET_SIGN,
    OFFSET_HOURS,
    OFFSET_MINUTES,
    /** Text that is always the same. */
    LITERAL
  }

  /**
   * Digits, or one of some words, which counts as its index.
   *
   * @param widths a bit for each number of digits that it may have
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Step(Part part, int widths, byte[][] words) {
    static Step digits(Part part, int width) {
      return new Step(part, 1 << width, new byte[0][]);
    }

    static Step oneOf(Part part, List<String> words) {
      return new Step(
          part, 0, words.stream().map(word -> word.getBytes(UTF_8)).toArray(byte[][]::new));
    }

    int widest() {
      return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(widths);
    }
  }

  private static final int DAY_MILLIS = 86_400_000;

  private final Step[] steps;
  private final int parts;
  private final WallClock wallClock;
  private final IntUnaryOperator yearOfMonth;
  private final int[] read = new int[Part.values().length];

  /** The zone is that of a time without an offset. */
  TimeLayout(List<Step> steps, ZoneId zone, IntUnaryOperator yearOfMonth) {
    this.steps = steps.toArray(Step[]::new);
    parts = steps.stream().mapToInt(step -> 1 << step.part().ordinal()).reduce(0, (a, b) -> a | b);
    wallClock = new WallClock(zone);
    this.yearOfMonth = yearOfMonth;
  }

  /** How far past its millisecond the last time was. */
  int nanos() {
    return get(Part.FRACTION) % 1_000_000;
  }

  /** {@link IsoTime#NONE} for another spelling, and for any value that is at all unusual. */
  long millis(byte[] text, int from, int to) {
    int at = from;
    for (int i = 0; i < steps.length && at >= 0; i++) {
      at = steps[i].widths() == 0 ? word(steps[i], text, at, to) : digits(steps[i], text, at, to);
    }
    long local = at == to ? local() : IsoTime.NONE;
    if (local == IsoTime.NONE || get(Part.OFFSET_HOURS) > 17 || get(Part.OFFSET_MINUTES) > 59) {
      return IsoTime.NONE;
    }
    long offset = (get(Part.OFFSET_HOURS) * 60 + get(Part.OFFSET_MINUTES)) * 60_000L;
    return !has(Part.OFFSET_SIGN)
        ? wallClock.toUtc(local)
        : get(Part.OFFSET_SIGN) == 0 ? local - offset : local + offset;
  }

  /** Where the next step starts, or -1. */
  private int digits(Step step, byte[] text, int from, int to) {
    int limit = Math.min(to, from + step.widest());
    int at = from;
    int number = 0;
    for (; at < limit && IsoTime.isDigit(text[at]); at++) {
      number = number * 10 + (text[at] - '0');
    }
    for (int width = at - from; step.part() == Part.FRACTION && width < 9; width++) {
      number *= 10;
    }
    read[step.part().ordinal()] = number;
    return (step.widths() >> (at - from) & 1) == 0 ? -1 : at;
  }

  private int word(Step step, byte[] text, int from, int to) {
    byte[][] words = step.words();
    for (int index = 0; index < words.length; index++) {
      byte[] word = words[index];
      int same = 0;
      while (same < word.length && from + same < to && text[from + same] == word[same]) {
        same++;
      }
      if (same == word.length) {
        read[step.part().ordinal()] = step.part() == Part.MONTH ? index + 1 : index;
        return from + same;
      }
    }
    return -1;
  }

  private long local() {
    int month = get(Part.MONTH);
    int day = get(Part.DAY);
    int ofHalf = get(Part.HOUR_OF_HALF);
    int hour = has(Part.HOUR_OF_HALF) ? ofHalf % 12 + 12 * get(Part.HALF) : get(Part.HOUR);
    if (month < 1
        || month > 12
        || (has(Part.HOUR_OF_HALF) && (ofHalf < 1 || ofHalf > 12))
        || hour > 23
        || get(Part.MINUTE) > 59
        || get(Part.SECOND) > 59) {
      return IsoTime.NONE;
    }
    int year =
        has(Part.YEAR)
            ? get(Part.YEAR)
            : has(Part.SHORT_YEAR)
                ? Years.ofTwoDigits(get(Part.SHORT_YEAR))
                : yearOfMonth.applyAsInt(month);
    if (year < 1900 || year > 2099 || !IsoTime.isDay(year, month, day)) {
      return IsoTime.NONE;
    }
    long days = IsoTime.epochDay(year, month, day);
    // The count of days starts on a Thursday.
    if (has(Part.WEEKDAY) && Math.floorMod(days + 3, 7) != get(Part.WEEKDAY)) {
      return IsoTime.NONE;
    }
    return days * DAY_MILLIS
        + ((hour * 60 + get(Part.MINUTE)) * 60 + get(Part.SECOND)) * 1000L
        + get(Part.FRACTION) / 1_000_000;
  }

  private boolean has(Part part) {
    return (parts >> part.ordinal() & 1) != 0;
  }

  private int get(Part part) {
    return read[part.ordinal()];
  }
}
