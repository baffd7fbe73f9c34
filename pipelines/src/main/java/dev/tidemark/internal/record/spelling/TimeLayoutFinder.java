package dev.tidemark.internal.record.spelling;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.record.spelling.TimeLayout.Part;
import dev.tidemark.internal.record.spelling.TimeLayout.Step;
import java.time.DayOfWeek;
import java.time.Month;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@link TimeLayout} of a time that has been read. It guesses the steps from the time's
 * values, and keeps a guess only if other times, written by those steps, are read back right. So
 * the rules of spelling stay with the {@link TimeReader}, whether they are its own or a user's
 * pattern.
 */
final class TimeLayoutFinder {
  /** Every part differs from the others in one of them, and the hours of both halves occur. */
  private static final List<OffsetDateTime> PROBES =
      Stream.of(
              "2019-02-03T04:05:06.987654321-07:00",
              "2023-11-27T23:45:56.123456789+05:30",
              "1999-12-31T00:10:20.5+01:00",
              "2024-09-18T12:59:01.000000001-10:00")
          .map(OffsetDateTime::parse)
          .toList();

  private static final List<Part> NUMBERS =
      List.of(
          Part.YEAR,
          Part.MONTH,
          Part.DAY,
          Part.SHORT_YEAR,
          Part.HOUR,
          Part.HOUR_OF_HALF,
          Part.MINUTE,
          Part.SECOND);

  private static final List<Step> WORDS =
      Stream.of(
              spellings(Part.MONTH, Month.values()),
              spellings(Part.WEEKDAY, DayOfWeek.values()),
              Stream.of(
                  Step.oneOf(Part.HALF, List.of("AM", "PM")),
                  Step.oneOf(Part.HALF, List.of("am", "pm"))))
          .flatMap(steps -> steps)
          .toList();

  private static final int MOST_GUESSES = 200;

  private final String sample;
  private final TimeSpellings.Written written;
  private final OffsetDateTime time;
  private final TimeReader reader;
  private final List<Step> steps = new ArrayList<>();
  private int guesses;

  private TimeLayoutFinder(String sample, TimeSpellings.Written written, TimeReader reader) {
    this.sample = sample;
    this.written = written;
    this.reader = reader;
    time =
        written.local().atOffset(written.zone() instanceof ZoneOffset its ? its : ZoneOffset.UTC);
  }

  /** Null for a count, and for a spelling that steps cannot describe. */
  static @Nullable TimeLayout find(String sample, TimeReader reader) {
    TimeSpellings.Written written = reader.writtenIfAny(sample, PROBES.get(0).getYear());
    if (written == null) {
      return null;
    }
    TimeLayoutFinder finder = new TimeLayoutFinder(sample, written, reader);
    if (!finder.guessFrom(0)) {
      return null;
    }
    finder.allowOtherWidths();
    return reader.layoutOf(finder.steps, written.zone());
  }

  private static Stream<Step> spellings(Part part, Enum<?>[] constants) {
    List<UnaryOperator<String>> cases =
        List.of(name -> name.charAt(0) + name.substring(1).toLowerCase(Locale.ROOT), name -> name);
    List<UnaryOperator<String>> lengths = List.of(name -> name, name -> name.substring(0, 3));
    return lengths.stream()
        .flatMap(length -> cases.stream().map(length::andThen))
        .map(spell -> Step.oneOf(part, Stream.of(constants).map(Enum::name).map(spell).toList()));
  }

  private boolean guessFrom(int at) {
    if (at == sample.length()) {
      guesses++;
      return has(Part.MONTH) && has(Part.DAY) && readsBack(PROBES);
    }
    for (Step step : candidates(at)) {
      String text = write(step, time);
      if (guesses < MOST_GUESSES && sample.startsWith(text, at)) {
        steps.add(step);
        if (guessFrom(at + text.length())) {
          return true;
        }
        steps.remove(steps.size() - 1);
      }
    }
    return false;
  }

  private List<Step> candidates(int at) {
    List<Step> candidates = new ArrayList<>();
    char next = sample.charAt(at);
    if (next < '0' || next > '9') {
      WORDS.stream().filter(words -> !has(words.part())).forEach(candidates::add);
      if (has(Part.MINUTE) && !has(Part.OFFSET_SIGN)) {
        candidates.add(Step.oneOf(Part.OFFSET_SIGN, List.of("+", "-")));
      }
      candidates.add(Step.oneOf(Part.LITERAL, List.of(String.valueOf(next))));
    } else if (has(Part.OFFSET_SIGN) && !has(Part.OFFSET_HOURS)) {
      candidates.add(Step.digits(Part.OFFSET_HOURS, 2));
    } else {
      if (has(Part.OFFSET_HOURS) && !has(Part.OFFSET_MINUTES)) {
        candidates.add(Step.digits(Part.OFFSET_MINUTES, 2));
      }
      for (Part part : NUMBERS.stream().filter(each -> !has(each)).toList()) {
        candidates.add(Step.digits(part, part == Part.YEAR ? 4 : 2));
        candidates.add(Step.digits(part, 1));
      }
      for (int width = 9; width > 0 && has(Part.SECOND) && !has(Part.FRACTION); width--) {
        candidates.add(Step.digits(Part.FRACTION, width));
      }
    }
    return candidates;
  }

  /** A number between other signs may have leading zeros or not, and a fraction any length. */
  private void allowOtherWidths() {
    for (int i = 0; i < steps.size(); i++) {
      Step found = steps.get(i);
      if (!isDigits(i) || isDigits(i - 1) || isDigits(i + 1) || !isLoose(found.part())) {
        continue;
      }
      int widths = 0;
      for (int width = 1; width <= (found.part() == Part.FRACTION ? 9 : 2); width++) {
        steps.set(i, Step.digits(found.part(), width));
        widths |= readsBack(PROBES.subList(0, 1)) ? 1 << width : 0;
      }
      steps.set(i, new Step(found.part(), widths, found.words()));
    }
  }

  private static boolean isLoose(Part part) {
    return EnumSet.of(Part.MONTH, Part.DAY, Part.HOUR, Part.HOUR_OF_HALF, Part.FRACTION)
        .contains(part);
  }

  private boolean isDigits(int step) {
    return step >= 0 && step < steps.size() && steps.get(step).widths() != 0;
  }

  private boolean has(Part part) {
    return steps.stream().anyMatch(step -> step.part() == part);
  }

  private boolean readsBack(List<OffsetDateTime> probes) {
    if (has(Part.HOUR_OF_HALF) != has(Part.HALF)
        || (has(Part.HOUR) && has(Part.HALF))
        || (has(Part.YEAR) && has(Part.SHORT_YEAR))) {
      return false;
    }
    return probes.stream().map(this::withoutMissingParts).allMatch(this::readsBack);
  }

  private boolean readsBack(OffsetDateTime probe) {
    String text = steps.stream().map(step -> write(step, probe)).collect(Collectors.joining());
    TimeSpellings.Written back = reader.writtenIfAny(text, probe.getYear());
    return back != null
        && back.local().equals(probe.toLocalDateTime())
        && Objects.equals(back.zone(), has(Part.OFFSET_SIGN) ? probe.getOffset() : written.zone());
  }

  private OffsetDateTime withoutMissingParts(OffsetDateTime probe) {
    int fraction =
        steps.stream()
            .filter(step -> step.part() == Part.FRACTION)
            .mapToInt(step -> Integer.parseInt((write(step, probe) + "00000000").substring(0, 9)))
            .sum();
    return probe
        .withHour(has(Part.HOUR) || has(Part.HOUR_OF_HALF) ? probe.getHour() : 0)
        .withMinute(has(Part.MINUTE) ? probe.getMinute() : 0)
        .withSecond(has(Part.SECOND) ? probe.getSecond() : 0)
        .withNano(fraction)
        .withOffsetSameLocal(
            has(Part.OFFSET_MINUTES)
                ? probe.getOffset()
                : ZoneOffset.ofHours(probe.getOffset().getTotalSeconds() / 3600));
  }

  private static String write(Step step, OffsetDateTime time) {
    int offset = time.getOffset().getTotalSeconds() / 60;
    int number =
        switch (step.part()) {
          case YEAR -> time.getYear();
          case SHORT_YEAR -> time.getYear() % 100;
          case MONTH -> time.getMonthValue() - (step.widths() == 0 ? 1 : 0);
          case DAY -> time.getDayOfMonth();
          case HOUR -> time.getHour();
          case HOUR_OF_HALF -> time.get(ChronoField.CLOCK_HOUR_OF_AMPM);
          case MINUTE -> time.getMinute();
          case SECOND -> time.getSecond();
          case FRACTION -> time.get(ChronoField.NANO_OF_SECOND);
          case HALF -> time.get(ChronoField.AMPM_OF_DAY);
          case WEEKDAY -> time.getDayOfWeek().getValue() - 1;
          case OFFSET_SIGN -> offset < 0 ? 1 : 0;
          case OFFSET_HOURS -> Math.abs(offset) / 60;
          case OFFSET_MINUTES -> Math.abs(offset) % 60;
          case LITERAL -> 0;
        };
    if (step.widths() == 0) {
      return new String(step.words()[number], UTF_8);
    }
    String digits = Integer.toString(number);
    return step.part() == Part.FRACTION
        ? ("0".repeat(9 - digits.length()) + digits).substring(0, step.widest())
        : "0".repeat(Math.max(0, step.widest() - digits.length())) + digits;
  }
}
