package dev.tidemark.internal.record.spelling;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.Test;

/** A settled spelling gives what the general reader does, also for damaged times. */
public class TimeColumnTest {
  private static final List<String> DETECTED =
      List.of(
          "uuuu-MM-dd HH:mm:ss.SSSSSS",
          "uuuu-MM-dd'T'HH:mm:ss.SSSxxx",
          "uuuu-MM-dd HH:mm:ss,SSS",
          "uuuu-MM-dd HH:mm",
          "uuuu-MM-dd",
          "uuuu/MM/dd HH:mm:ss",
          "uuuuMMddHHmmss",
          "uuuuMMdd'T'HHmmss'Z'",
          "MM/dd/uuuu HH:mm:ss.SSSSSS",
          "M/d/uuuu h:mm:ss a",
          "M/d/uu H:mm",
          "dd/MMM/uuuu:HH:mm:ss xx",
          "MMMM d, uuuu h:mm a",
          "EEE, dd MMM uuuu HH:mm:ss 'GMT'",
          "EEE MMM ppd HH:mm:ss uuuu",
          "dd-MMM-uu hh.mm.ss.SSSSSS a",
          "uuuu-MM-dd HH:mm:ss z");
  private static final List<String> GIVEN =
      List.of(
          "dd.MM.yyyy HH:mm:ss",
          "yyMMdd-HHmm",
          "HH:mm 'on' EEEE d MMMM yyyy",
          "d/M/yyyy hh:mm:ss.SS a xx",
          "ss:mm:HH dd-yyyy-MM");
  private static final ZoneId ZONE = ZoneId.of("Europe/Berlin");
  private static final int TIMES = 3000;

  private final Random random = new Random(1);

  private static Conventions conventions(String format) {
    return new Conventions(format, ZONE, Conventions.DateOrder.MDY, null, null);
  }

  private static String outcome(Supplier<Instant> read) {
    try {
      return read.get().toString();
    } catch (Unreadable e) {
      return e.reason();
    }
  }

  private Instant anyTime() {
    return Instant.ofEpochSecond(
        random.nextLong(1_000_000_000, 1_790_000_000), random.nextInt(1_000_000_000));
  }

  private void assertSettles(String what, Conventions conventions, Supplier<String> times) {
    TimeColumn column = new TimeColumn(conventions, Epochs.ANY, null);
    TimeReader general = new TimeReader(conventions);
    for (int i = 0; i < 2 * TIMES; i++) {
      if (i == TIMES) {
        assertThat(what, column.misses(), lessThan(20L));
      }
      StringBuilder text = new StringBuilder(times.get());
      if (i >= TIMES) {
        int at = random.nextInt(text.length());
        int letter = random.nextInt(20);
        text.replace(
            at,
            at + random.nextInt(2),
            "00112345679 :-+./PM".substring(letter, Math.min(19, letter + 1)));
      }
      Value value = new Value.Text(text.toString(), false);
      assertEquals(
          what + ": " + text,
          outcome(() -> general.exact(value.text(), null)),
          outcome(() -> Instant.ofEpochMilli(column.read(value, null)).plusNanos(column.nanos())));
    }
  }

  private Supplier<String> written(String pattern) {
    DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).withZone(ZONE);
    return () -> format.format(anyTime());
  }

  @Test
  public void spellingsThatNeedNoOption() {
    DETECTED.forEach(pattern -> assertSettles(pattern, conventions(null), written(pattern)));
  }

  @Test
  public void patterns() {
    GIVEN.forEach(pattern -> assertSettles(pattern, conventions(pattern), written(pattern)));
    assertSettles(
        "strftime", conventions("%d/%m/%Y %H:%M:%S.%f"), written("dd/MM/uuuu HH:mm:ss.SSSSSS"));
  }

  @Test
  public void countsSince1970() {
    for (String unit : new String[] {null, "s", "ms", "us", "ns"}) {
      int power = unit == null ? 3 : List.of("s", "ms", "us", "ns").indexOf(unit) * 3;
      assertSettles(
          "" + unit,
          conventions(unit),
          () -> {
            Instant time = anyTime();
            return BigDecimal.valueOf(time.getEpochSecond() * 1_000_000_000 + time.getNano(), 9)
                .movePointRight(unit == null ? power * random.nextInt(4) : power)
                .setScale(random.nextInt(3) * 5, RoundingMode.DOWN)
                .toPlainString();
          });
    }
  }

  @Test
  public void aSampleWhosePartsAreEqualDoesNotMixThemUp() {
    for (Conventions.DateOrder order : Conventions.DateOrder.values()) {
      TimeColumn column =
          new TimeColumn(
              new Conventions(null, ZoneOffset.UTC, order, null, null), Epochs.ANY, null);
      column.read(new Value.Text("01/01/01 01:01:01", false), null);
      assertEquals(
          order == Conventions.DateOrder.DMY ? "2004-03-02T05:06:07Z" : "2004-02-03T05:06:07Z",
          Instant.ofEpochMilli(column.read(new Value.Text("02/03/04 05:06:07", false), null))
              .toString());
    }
  }

  @Test
  public void theHoursAroundClockChanges() {
    for (String day : List.of("2024-03-31", "2024-10-27")) {
      for (Conventions.ClockChange choice :
          new Conventions.ClockChange[] {null, Conventions.ClockChange.LATER}) {
        Conventions conventions = new Conventions(null, ZONE, null, choice, null);
        TimeColumn column = new TimeColumn(conventions, Epochs.ANY, null);
        for (int i = 0; i < 500; i++) {
          String text =
              day + " 0" + random.nextInt(5) + (random.nextBoolean() ? ":00:00" : ":59:59.999");
          assertEquals(
              text,
              outcome(() -> new TimeReader(conventions).exact(text, null)),
              outcome(() -> Instant.ofEpochMilli(column.read(new Value.Text(text, false), null))));
        }
      }
    }
  }

  @Test
  public void aLogWithoutYearsRunsOnIntoTheNext() {
    TimeColumn column = new TimeColumn(Conventions.DETECT, Epochs.ANY, new Years(2023));
    assertEquals(
        List.of(
            "2023-12-30T10:00:00Z",
            "2023-12-31T10:00:00Z",
            "2024-01-11T10:00:00Z",
            "2024-02-29T10:00:00Z"),
        Stream.of("Dec 30", "Dec 31", "Jan 11", "Feb 29")
            .map(
                day ->
                    Instant.ofEpochMilli(
                            column.read(new Value.Text(day + " 10:00:00", false), null))
                        .toString())
            .toList());
    assertEquals(1, column.misses());
  }
}
