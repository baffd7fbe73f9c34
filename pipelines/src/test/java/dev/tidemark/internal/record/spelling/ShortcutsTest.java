package dev.tidemark.internal.record.spelling;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.record.RecentTexts;
import dev.tidemark.internal.record.Words;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.Test;

/** What works on bytes or words gives what the plain way does, on valid and damaged text. */
public class ShortcutsTest {
  private final Random random = new Random(1);

  private byte[] textOf(String letters, int longest) {
    byte[] text = new byte[random.nextInt(longest)];
    for (int i = 0; i < text.length; i++) {
      text[i] = (byte) letters.charAt(random.nextInt(letters.length()));
    }
    return text;
  }

  @Test
  public void times() {
    IsoTime times = new IsoTime();
    long first = Instant.parse("0002-01-01T00:00:00Z").toEpochMilli();
    long last = Instant.parse("9999-01-01T00:00:00Z").toEpochMilli();
    for (int i = 0; i < 50_000; i++) {
      long millis =
          random.nextLong(first, last) / (i % 2 == 0 ? 1000 : 1) * (i % 2 == 0 ? 1000 : 1);
      byte[] text = ("," + Instant.ofEpochMilli(millis) + ",").getBytes(ISO_8859_1);
      assertEquals(millis, times.millis(text, 1, text.length - 1));

      text[1 + random.nextInt(text.length - 3)] =
          (byte) (i % 3 == 0 ? random.nextInt(256) : '0' + random.nextInt(10));
      long read = times.millis(text, 1, text.length - 2);
      String damaged = new String(text, 1, text.length - 3, ISO_8859_1);
      if (read != IsoTime.NONE) {
        String iso =
            damaged.replaceFirst("^(.{10}) ", "$1T").replace(" ", "")
                + (times.hasZone() ? "" : "Z");
        assertEquals(damaged, OffsetDateTime.parse(iso).toInstant().toEpochMilli(), read);
      }
    }
    for (String day :
        List.of("2023-02-29", "1900-02-29", "2024-04-31", "2024-00-01", "2024-01-00")) {
      assertEquals(
          day, IsoTime.NONE, times.millis((day + "T00:00:00").getBytes(ISO_8859_1), 0, 19));
    }
  }

  @Test
  public void timesWithAnyFractionAndOffset() {
    IsoTime times = new IsoTime();
    ZoneNames zones = new ZoneNames(ZoneOffset.UTC);
    List<String> offsets = List.of("", "Z", " UTC", "+02", "-0330", " +0545", "-11:00");
    for (int i = 0; i < 50_000; i++) {
      String fraction = ".123456789".substring(0, i % 10 == 0 ? 0 : i % 10 + 1);
      byte[] text = ("2024-04-30 23:59:58" + fraction + offsets.get(i % 7)).getBytes(ISO_8859_1);
      boolean damaged = i >= 70;
      if (damaged) {
        text[random.nextInt(17, text.length)] =
            (byte) "0123456789.:+- Z,".charAt(random.nextInt(17));
      }
      String spelt = new String(text, ISO_8859_1);
      long millis = times.millis(text, 0, text.length);
      if (!damaged || millis != IsoTime.NONE) {
        TimeSpellings.Written slow = TimeSpellings.any(spelt, null, zones, month -> 0);
        assertEquals(
            spelt,
            slow.local().atZone(slow.zone() == null ? ZoneOffset.UTC : slow.zone()).toInstant(),
            Instant.ofEpochMilli(millis).plusNanos(times.nanos()));
        assertEquals(spelt, slow.zone() != null, times.hasZone());
      }
    }
  }

  @Test
  public void numbersAreTakenExactlyWhenTheyPrintAsTheyWereTyped() {
    for (int i = 0; i < 50_000; i++) {
      byte[] bytes = textOf(i % 2 == 0 ? "0019.-" : "00112345678899./:\u00b9", 11);
      String text = new String(bytes, ISO_8859_1);
      BigDecimal number = text.matches("-?(\\d+\\.?\\d*|\\.\\d+)") ? new BigDecimal(text) : null;
      assertEquals(
          text,
          number != null && number.toPlainString().equals(text) ? number : null,
          NumberReader.plain(Arrays.copyOf(bytes, bytes.length + i % 3 * 4), 0, bytes.length));
    }
  }

  @Test
  public void searches() {
    for (int i = 0; i < 50_000; i++) {
      byte[] bytes = textOf("aaaaaaaaaaaaaaaaaaaa+-\u000b\u008a\u00ac ,\n\r\"\\", 30);
      String text = new String(bytes, ISO_8859_1);
      int from = random.nextInt(bytes.length + 1);
      assertEquals(
          text,
          (text + ",").indexOf(',', from),
          Words.indexOf(bytes, from, bytes.length, (byte) ','));
      assertEquals(
          text,
          (text.replaceAll("[\n\r]", "\"") + "\"").indexOf('"', from),
          Words.indexOfBreakOr(bytes, from, bytes.length, (byte) '"'));
      int to = random.nextInt(from, bytes.length + 1);
      String part = text.substring(from, to);
      assertEquals(
          text, from + (part + ",").indexOf(','), Words.indexOf(bytes, from, to, (byte) ','));
      assertEquals(
          text,
          from + part.chars().takeWhile(letter -> letter < 128).count(),
          Words.indexOfNonAscii(bytes, from, to));
      assertEquals(
          text,
          from
              + part.chars()
                  .takeWhile(letter -> letter >= ' ' && letter != '"' && letter != '\\')
                  .count(),
          Words.indexOfEscape(bytes, from, to));
    }
  }

  @Test
  public void repeatedTexts() {
    RecentTexts recent = new RecentTexts();
    for (int i = 0; i < 50_000; i++) {
      byte[] bytes = textOf(i % 2 == 0 ? "\0ab\u00c3\u00a9" : "\0\0\0\0\0\0\0\0a", 20);
      assertEquals(
          new String(bytes, UTF_8),
          recent.of(Arrays.copyOf(bytes, bytes.length + i % 9), 0, bytes.length));
    }
  }

  @Test
  public void validUtf8() {
    for (int i = 0; i < 200_000; i++) {
      byte[] bytes =
          textOf(
              "a\u0080\u008f\u0090\u009f\u00a0\u00bf\u00c1\u00c2\u00e0\u00e1\u00ed\u00f0\u00f4\u00f5",
              6);
      assertEquals(
          Arrays.toString(bytes),
          Arrays.equals(bytes, new String(bytes, UTF_8).getBytes(UTF_8)),
          Words.isUtf8(bytes, 0, bytes.length));
    }
  }
}
