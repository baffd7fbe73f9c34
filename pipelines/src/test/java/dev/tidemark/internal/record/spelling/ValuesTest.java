package dev.tidemark.internal.record.spelling;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.spelling.Conventions.ClockChange;
import dev.tidemark.internal.record.spelling.Conventions.DateOrder;
import dev.tidemark.internal.record.spelling.Conventions.Decimal;
import java.time.Instant;
import java.time.Year;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.Test;

public class ValuesTest {
  private static String time(String text, Conventions conventions) {
    try {
      return Instant.ofEpochMilli(new TimeReader(conventions).read(text)).toString();
    } catch (Unreadable e) {
      return e.reason();
    }
  }

  private static String time(String text) {
    return time(text, Conventions.DETECT);
  }

  private static Conventions format(String format) {
    return new Conventions(format, ZoneOffset.UTC, null, null, null);
  }

  private static String number(String text, Decimal decimal) {
    try {
      return NumberReader.read(text, decimal).stripTrailingZeros().toPlainString();
    } catch (Unreadable e) {
      return e.reason();
    }
  }

  @Test
  public void spellingsOfOneInstant() {
    for (String text :
        List.of(
            "2024-01-31T15:04:05Z",
            "2024-01-31 15:04:05",
            "2024-01-31t15:04:05z",
            "2024/1/31 15:04:05",
            "2024-01-31T16:04:05+01:00",
            "2024-01-31 10:04:05 -0500",
            "2024-01-31 20:34:05+5:30",
            "2024-01-31 17:04:05+02",
            "2024-01-31 15:04:05 UTC",
            "2024-01-31T16:04:05+01:00[Europe/Paris]",
            "2024-01-31 3:04:05 PM",
            "31 Jan 2024 15:04:05",
            "January 31st, 2024 at 3:04:05 p.m.",
            "Wed, 31 Jan 2024 15:04:05 GMT",
            "31/Jan/2024:15:04:05 +0000",
            "31-JAN-24 15:04:05",
            "31.01.2024 15:04:05",
            "20240131T150405Z",
            "20240131150405",
            "2024-01-31 15:04:05,0009",
            "Jan 31, 2024, 3:04:05\u202fPM",
            "Wed Jan 31 15:04:05 2024",
            "Wed Jan 31 16:04:05 CET 2024",
            "Wed Jan 31 16:04:05 2024 +0100",
            "Wed Jan 31 15:04:05 +0000 2024",
            "2024-01-31 16:04:05 +0100 CET",
            "2024-01-31 18:04:05 +0300 +03",
            "2024-01-31 15:04:05 +0000 UTC m=+0.001",
            "Wednesday, 31-Jan-24 07:04:05 PST",
            "Wed Jan 31 2024 10:04:05 GMT-0500 (Eastern Standard Time)",
            "31-JAN-24 03.04.05.000000 PM",
            "31-JAN-24 04.04.05.000000 PM EUROPE/PARIS",
            "31-JAN-24 04.04.05 PM +01:00",
            "Jan 31 2024  3:04:05:000PM",
            "2024-01-31 16:04:05.0000000 +01:00",
            "2024-01-31-15.04.05.000000",
            "2024-01-31T16:04:05[Europe/Paris]",
            "2024-01-31 10:04:05 EST",
            "1706713445",
            "1706713445000",
            "1706713445000000",
            "1706713445000000999",
            "1706713445.0",
            "1.706713445E12")) {
      assertEquals(text, "2024-01-31T15:04:05Z", time(text));
    }
  }

  @Test
  public void edgesOfTheClock() {
    assertEquals("2024-01-31T00:30:00Z", time("2024-01-31 12:30 AM"));
    assertEquals("2024-01-31T12:30:00Z", time("2024-01-31 12:30 PM"));
    assertEquals("2024-02-01T00:00:00Z", time("2024-01-31T24:00:00"));
    assertEquals("2024-01-31T00:00:00.120Z", time("2024-01-31 00:00:00.12"));
    assertEquals("1969-12-31T23:59:59.999Z", time("-0.0001"));
  }

  @Test
  public void whatIsNoTimeIsRefused() {
    for (String text :
        List.of(
            "2024-02-30 00:00:00",
            "2024-01-31 25:00:00",
            "2024-01-31 13:00 PM",
            "2024-01-31 10:00 XYZ",
            "2024-01-31 10.30",
            "31 Foo 2024",
            "13-01-05 10:00",
            "2024-01-311",
            "yesterday",
            "1e99",
            "9".repeat(200))) {
      assertThat(text, time(text), containsString("is not a time"));
    }
  }

  @Test
  public void dayOrMonthFirstIsNeverDecidedByOneRow() {
    assertThat(time("31/01/2024"), containsString("--date-order"));
    assertEquals(
        "2024-02-01T00:00:00Z", time("01/02/2024", Conventions.DETECT.with(DateOrder.DMY, null)));
    assertEquals(
        "2024-01-02T00:00:00Z", time("1/2/24", Conventions.DETECT.with(DateOrder.MDY, null)));
  }

  @Test
  public void clockChanges() {
    Function<ClockChange, Conventions> newYork =
        choice -> new Conventions(null, ZoneId.of("America/New_York"), null, choice, null);
    assertThat(
        time("2024-03-10 02:30:00", newYork.apply(null)),
        containsString("is skipped by a clock change"));
    assertThat(
        time("2024-11-03 01:30:00", newYork.apply(null)),
        containsString("is repeated by a clock change"));
    assertEquals(
        "2024-11-03T05:30:00Z", time("2024-11-03 01:30:00", newYork.apply(ClockChange.EARLIER)));
    assertEquals(
        "2024-11-03T06:30:00Z", time("2024-11-03 01:30:00", newYork.apply(ClockChange.LATER)));
    assertEquals(
        "2024-03-10T06:30:00Z", time("2024-03-10 02:30:00", newYork.apply(ClockChange.EARLIER)));
    assertEquals(
        "2024-03-10T07:30:00Z", time("2024-03-10 02:30:00", newYork.apply(ClockChange.LATER)));
  }

  @Test
  public void givenFormats() {
    assertEquals("1970-01-01T00:00:01.500Z", time("1500", format("ms")));
    assertEquals("2013-01-01T12:00:00Z", time("41275.5", format("excel")));
    assertEquals(
        "2024-02-01T09:00:00Z", time("01|02|2024 10h +01:00", format("dd|MM|yyyy HH'h' XXX")));
    assertThat(time("30|02|2024", format("dd|MM|yyyy")), containsString("does not fit"));
    assertThat(time("2024 032 03:00", format("yyyy DDD hh:mm")), containsString("use HH"));
  }

  @Test
  public void patternsOfStrftimeAndWithoutADay() {
    Map.of(
            "%Y-%m-%d %H:%M:%S",
            "2024-5-1 9:00:00",
            "%Y%m%d%H%M",
            "202405010900",
            "%d %B %y, %I %p",
            "01 May 24, 09 AM",
            "%FT%T.%f%z",
            "2024-05-01T11:00:00.0+0200",
            "%a %b %e %T %Z %Y",
            "Wed May  1 05:00:00 EDT 2024",
            "%s",
            "1714554000",
            "%Y/%j %H",
            "2024/122 09")
        .forEach(
            (pattern, text) ->
                assertEquals(pattern, "2024-05-01T09:00:00Z", time(text, format(pattern))));
    assertEquals("2024-04-01T00:00:00Z", time("202404", format("yyyyMM")));
    assertEquals("2024-09-01T00:00:00Z", time("September 2024", format("%B %Y")));
    assertEquals("2024-01-01T00:00:00Z", time("2024", format("yyyy")));
    assertEquals("2024-07-01T00:00:00Z", time("2024Q3", format("yyyy'Q'Q")));
    assertEquals("1970-01-01T10:15:00Z", time("101500", format("HHmmss")));
    assertThat(time("2024-W18", format("YYYY-'W'ww")), containsString("does not fit"));
    assertThat(time("05/01 10:00", format("MM/dd HH:mm")), containsString("--year"));
    assertEquals("2020-02-29T10:00:00Z", time("02/29 10:00", format("MM/dd HH:mm").withYear(2020)));
  }

  @Test
  public void lettersThatMeanSomethingElseAreExplained() {
    Map.of("YYYY-MM-DD 'Day' HH:mm", "yyyy-MM-dd 'Day' HH:mm", "dd/mm/yyyy", "dd/MM/yyyy")
        .forEach(
            (given, meant) ->
                assertThat(
                    assertThrows(BadInput.class, () -> new TimeReader(format(given))).getMessage(),
                    containsString("you probably mean '" + meant + "'")));
  }

  @Test
  public void aTwoDigitYearIsNoLaterThanNextYear() {
    int next = Year.now(ZoneOffset.UTC).getValue() + 1;
    for (int year = next - 99; year <= next; year++) {
      String digits = String.valueOf(year).substring(2);
      assertEquals(year + "-03-25T00:00:00Z", time("25-MAR-" + digits));
      assertEquals(year + "-03-25T00:00:00Z", time("03/25/" + digits, format("MM/dd/yy")));
      assertEquals(year + "-03-25T00:00:00Z", time(digits + "0325", format("%y%m%d")));
    }
  }

  @Test
  public void aZoneNameIsOneOffsetOrIsSettledByTheGivenZone() {
    for (String pattern : new String[] {null, "yyyy-MM-dd HH:mm z"}) {
      Function<String, Conventions> in =
          zone -> new Conventions(pattern, ZoneId.of(zone), null, null, null);
      assertEquals("2024-11-03T05:30:00Z", time("2024-11-03 01:30 EDT", in.apply("Z")));
      assertEquals(
          "2024-11-03T06:30:00Z", time("2024-11-03 01:30 EST", in.apply("America/New_York")));
      assertEquals("2024-07-01T15:00:00Z", time("2024-07-01 10:00 EST", in.apply("Z")));
      assertEquals("2024-05-01T09:00:00Z", time("2024-05-01 10:00 BST", in.apply("Europe/London")));
      assertEquals("2024-05-01T04:00:00Z", time("2024-05-01 10:00 BST", in.apply("+06:00")));
      assertEquals("2024-05-01T02:00:00Z", time("2024-05-01 10:00 CST", in.apply("Asia/Shanghai")));
      assertEquals("2024-05-01T15:00:00Z", time("2024-05-01 10:00 CDT", in.apply("Asia/Shanghai")));
      assertEquals("2024-05-01T04:30:00Z", time("2024-05-01 10:00 IST", in.apply("Asia/Kolkata")));
      assertEquals("2024-05-01T09:00:00Z", time("2024-05-01 10:00 IST", in.apply("Europe/Dublin")));
      assertEquals("2012-05-01T06:00:00Z", time("2012-05-01 10:00 MSK", in.apply("Europe/Moscow")));
      assertThat(time("2024-05-01 10:00 BST", in.apply("Z")), containsString("--zone"));
      assertThat(time("2024-05-01 10:00 IST", in.apply("Europe/Athens")), containsString("--zone"));
      assertThat(
          time("2024-11-03 01:30 America/New_York", in.apply("Z")),
          containsString("--clock-change"));
    }
    assertEquals(
        "2024-07-01T15:00:00Z",
        time("2024-07-01 10:00 Eastern Standard Time", format("yyyy-MM-dd HH:mm zzzz")));
  }

  @Test
  public void spellingsOfOneNumber() {
    for (String text :
        List.of("1234.5", "1,234.50", "$1,234.5", "1 234.5 €", "USD 1'234.5", "+1.2345e3")) {
      assertEquals(text, "1234.5", number(text, null));
    }
    for (String text : List.of("1234,5", "1.234,50", "1\u00a0234,5 €", "R$ 1.234,5")) {
      assertEquals(text, "1234.5", number(text, Decimal.COMMA));
    }
    for (String text : List.of("-.5", "\u22120.5", "($0.50)", "-$0.5", "$-0.5")) {
      assertEquals(text, "-0.5", number(text, Decimal.POINT));
    }
    assertEquals("1234567", number("12,34,567", null));
  }

  @Test
  public void doubtfulNumbersAreRefused() {
    assertThat(number("1,234", null), containsString("--decimal"));
    assertThat(number("12,5", Decimal.POINT), containsString("--decimal"));
    assertThat(number("12.5", Decimal.COMMA), containsString("--decimal"));
    for (String text :
        List.of("NaN", "Infinity", "-", ".", "1.2.3", "1$2", "12 kg", "5%", "--1", "1,23,4")) {
      assertThat(text, number(text, Decimal.POINT), containsString("is not a number"));
    }
    assertThat(number("1e999999999", null), containsString("limit"));
    assertThat(number("1".repeat(401), null), containsString("limit"));
  }
}
