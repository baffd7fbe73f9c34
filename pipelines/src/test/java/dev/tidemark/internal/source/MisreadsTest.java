package dev.tidemark.internal.source;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.RecordBytes;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.Rule;
import org.junit.Test;

/** Inputs that could be read wrongly without a word. */
public class MisreadsTest {
  private static final String A = "a 2024-05-01T10:00:00Z";
  private static final String B = "b 2024-05-01T10:01:00Z";
  @Rule public final TestFiles files = new TestFiles();

  @Test
  public void aZoneAfterTheTimeAppliesAndKeepsItsColumn() throws IOException {
    for (String time :
        List.of(
            "2024-05-01 12:00:00 +0200",
            "2024-05-01T05:00:00 -05:00",
            "2024-05-01 06:00:00 EDT",
            "2024-05-01 06:00:00 VET",
            "2024-05-01 21:00:00 +11",
            "2024-05-01 12:00:00 Europe/Paris",
            "2024-05-01T10:00:00Z +0200")) {
      assertEquals(time, List.of(A), files.lines(time + " a in\n", "--time", "1", "--key", "3"));
    }
    assertEquals(
        List.of(A),
        files.lines(
            "a [01/May/2024:12:00:00 +0200] x\n",
            "--key",
            "1",
            "--time",
            "2",
            "--time-format",
            "'['dd/MMM/yyyy:HH:mm:ss"));
    assertEquals(
        List.of(A),
        files.lines("date time tz k\n2024-05-01 12:00:00 +0200 a\n", "--time", "date,time"));
    assertEquals(
        List.of(A), files.lines("2024-05-01 10:00:00 GET a\n", "--time", "1", "--key", "3"));
    assertEquals(
        List.of(A, A, B),
        files.lines(
            "a 2024-05-01 10:00:00 x\na 2024-05-01 10:00:00 x\nb 2024-05-01 12:01:00 +0200\n",
            "--key",
            "1",
            "--time",
            "2"));
    assertEquals(List.of(A), files.lines("t amount k\n2024-05-01 10:00:00 -1000 a\n"));
    assertThat(
        files.refusal("2024-05-01 10:00:00 CST a\n", "--time", "1", "--key", "3"),
        containsString("--zone"));
  }

  @Test
  public void strayQuotesAreNoticed() throws IOException {
    String stray = "a\t2024-05-01T10:00:00Z\t\"big\nb\t2024-05-01T10:01:00Z\t27\"\n";
    assertThat(files.refusal("k\tt\tx\n" + stray), containsString("--quote none"));
    assertThat(
        files.refusal(("k\tt\tx\n" + stray).replace('\t', ',')), containsString("--quote none"));
    assertEquals(List.of(A, B), files.lines("k\tt\tx\n" + stray, "--quote", "none"));
    assertEquals(List.of(A), files.lines("k\tt\tx\n" + stray, "--quote", "\""));
    assertEquals(List.of(A), files.lines("k\tt\tx\na\t2024-05-01T10:00:00Z\t\"two\nlines\"\n"));
    Reading far = files.read("k\tt\tx\n" + "c\t2024-05-01T10:00:00Z\t\n".repeat(1500) + stray);
    assertThat(far.rejected().get(0).reason(), containsString("--quote none"));
    assertEquals(stray.strip(), far.rejected().get(0).raw());
    assertEquals(
        List.of("it's, a 2024-05-01T10:00:00Z"),
        files.lines("k,t\n'it''s, a',1714557600\n", "--quote", "'"));
  }

  @Test
  public void aFileHasOneEpochUnit() throws IOException {
    for (String odd : List.of("17\n", "0\n", "1714557600000\n", "171455766")) {
      Reading reading = files.read("k,t\na,1714557600\nb,1714557660\nc," + odd);
      assertEquals(odd, List.of(A, B), reading.keysAndTimes().subList(0, 2));
      assertEquals(odd, 1, reading.rejected().size());
    }
    assertThat(
        files.lines("k,t\nc,1714557600\na,1714557600000\nb,1714557660000\n").get(2),
        containsString("milliseconds since 1970"));
    assertThat(
        files.lines("k,t\na,2024-05-01T10:00:00Z\nb,2024\n").get(1),
        containsString("which are dates"));
    assertEquals(
        List.of("a 2001-09-09T01:46:39Z", B), files.lines("k,t\na,999999999\nb,1714557660"));
  }

  @Test
  public void countingFromZeroGoesOnWithAWarning() throws IOException {
    Reading reading = files.read("k,t\na,0\nb,101500\nc,40000000\n");
    assertEquals(
        List.of("a 1970-01-01T00:00:00Z", "b 1970-01-02T04:11:40Z", "c 1971-04-08T23:06:40Z"),
        reading.keysAndTimes());
    assertThat(
        reading.notes().toString(), allOf(containsString("1970"), containsString("--time-format")));
    assertEquals(List.of(), files.read("k,t\na,1\nb,2024-05-01\nc,2\n").rejected());
    assertEquals(List.of(), files.read("k,t\na,0\n", "--time-format", "s").notes());
  }

  @Test
  public void markersAreHintedAtAndCanBeNamed() throws IOException {
    String text = "k,t,x\n#b,1714557600,\"\n\\N,1714557600,1\na,1714557600,\\N\n";
    assertThat(
        files.read(text.replace("\"", "")).notes().toString(), containsString("--comment '#'"));
    Reading reading = files.read(text, "--null", "\\N", "--comment", "#");
    assertEquals(List.of(A, "line 3: the field for --key is empty"), reading.keysAndTimes());
    assertEquals(List.of("{\"k\":\"a\",\"t\":\"1714557600\",\"x\":null}"), reading.records());
    assertEquals("", reading.events().get(0).field("3").text());
    assertEquals(List.of(), reading.notes());
    assertEquals(
        List.of("{\"k\":\"a\",\"t\":1714557600,\"x\":[null,1.50]}"),
        files
            .read(
                "// note\n{\"k\":\"a\",\"t\":1714557600,\"x\":[-999,1.50]}\n",
                "--null",
                "-999",
                "--comment",
                "//")
            .records());
  }

  @Test
  public void theBytesOfRecordsInOneMillisecondSortByTheirFullTime() throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("k,t,x\n");
    for (int i = 0; i < 300; i++) {
      int nanos = i % 3 == 0 ? 0 : random.nextInt(1_000_000);
      text.append(
          String.format(
              Locale.ROOT,
              i % 2 == 0 ? "a,2024-05-01 10:00:00.007%06d,%s\n" : "a,1714557600.007%06d,%s\n",
              nanos,
              "x".repeat(random.nextInt(1 << (i % 16)))));
    }
    List<ParsedRecord> events = files.read(text.toString()).events();
    List<byte[]> sorted =
        events.stream()
            .map(event -> ByteWriter.encode(ParsedRecord.coder(), event))
            .sorted(Arrays::compareUnsigned)
            .toList();
    List<Integer> written =
        events.stream()
            .map(event -> Integer.valueOf(event.field("t").text().replaceAll(".*\\.007", "")))
            .sorted()
            .toList();
    assertEquals(300, written.size());
    assertEquals(
        written,
        sorted.stream()
            .map(bytes -> RecordBytes.nanosOf(new ByteReader(bytes), 1714557600007L))
            .toList());
    assertEquals(
        Set.copyOf(events),
        sorted.stream()
            .map(bytes -> ByteReader.decode(ParsedRecord.coder(), bytes))
            .collect(Collectors.toSet()));
  }

  @Test
  public void conditionsCompareNumbersAsNumbersAndTimesAsTimes() throws IOException {
    String text =
        "k,t,n,<C>\na,2024-05-01 10:00,9,x\nb,2024-05-01 11:00,10.0,y=z\nc,2024-05-01 12:00,,y\n";
    Map<String, String> kept =
        Map.ofEntries(
            Map.entry("n>9", "b"),
            Map.entry("n >= 9", "ab"),
            Map.entry("n<10", "a"),
            Map.entry("n<=1e1", "ab"),
            Map.entry("n!=10", "ac"),
            Map.entry("n=10", ""),
            Map.entry("n=", "c"),
            Map.entry("n!=", "ab"),
            Map.entry("t>=2024-05-01T13:00+02:00", "bc"),
            Map.entry("<C>=y=z", "b"),
            Map.entry("<C>>x", "bc"),
            Map.entry("k!=b", "ac"));
    for (Map.Entry<String, String> each : kept.entrySet()) {
      Reading reading = files.read(text, "--where", each.getKey());
      assertEquals(
          each.getKey(),
          each.getValue(),
          reading.events().stream().map(ParsedRecord::key).collect(Collectors.joining()));
      assertEquals(List.of(), reading.rejected());
    }
    assertEquals(
        List.of(B),
        files.lines("k;t;n\na;1714557600;1,25\nb;1714557660;1,75\n", "--where", "n>1.5"));
    assertEquals(
        List.of("line 2: for --where, 'x' is not a number"),
        files.lines("k,t,n\na,1,x\nb,1,x\n", "--where", "n>1", "--where", "k=a"));
  }
}
