package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.parse.MessageParser;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.Rule;
import org.junit.Test;

public class TextFormatsTest {
  private static final List<String> BOTH =
      List.of("a 2024-05-01T10:00:00Z", "b 2024-05-01T10:01:00Z");
  private static final String A = "{\"k\":\"a\",\"t\":1714557600}";
  private static final String B = "{\"k\":\"b\",\"t\":1714557660,\"x\":[{\"s\":\"]}\"}]}";
  @Rule public final TestFiles files = new TestFiles();

  @Test
  public void aTimeInSeveralFields() throws IOException {
    assertEquals(
        BOTH, files.lines("k,d,c\na,2024-05-01,10:00\nb,2024-05-01,10:01 AM\n", "--time", "d,c"));
    assertEquals(
        BOTH, files.lines("a,20240501,100000\nb,20240501,100100\n", "--key", "1", "--time", "2,3"));
    assertEquals(
        BOTH,
        files.lines("k,y,m,d,h,n\na,2024,5,1,10,0\nb,2024,5,1,10,1\n", "--time", "y,m,d,h,n"));
    assertEquals(BOTH, files.lines("k;\"d, c\"\na;1714557600\nb;1714557660\n", "--time", "d, c"));
    assertEquals(
        BOTH.subList(0, 1),
        files.lines(
            "{\"k\":\"a\",\"d\":\"2024-05-01\",\"c\":\"12:00\",\"z\":\"+02:00\"}",
            "--time",
            "d,c,z"));
    assertThat(
        files.refusal("k,d,c\na,01/05/2024,10:00\n", "--time", "d,c"),
        containsString("--date-order"));
  }

  @Test
  public void rowsMayLeaveOutTrailingCellsUnlessTheyAreCutOff() throws IOException {
    Reading reading = files.read("k,t,x,y\na,1714557600\nb,1714557660,1\nc\nd,1714557660,1");
    assertEquals(
        List.of(
            BOTH.get(0),
            BOTH.get(1),
            "line 4: expected 4 columns but found 1",
            "line 5: expected 4 columns but found 3"),
        reading.keysAndTimes());
    assertEquals(
        "{\"k\":\"a\",\"t\":\"1714557600\",\"x\":\"\",\"y\":\"\"}", reading.records().get(0));
    assertEquals(
        BOTH, files.lines("k,t,x\na,1714557600\nb,1714557660\n", "--key", "1", "--time", "2"));
  }

  @Test
  public void backslashesEscapeQuotesOnlyWhereNothingElseFits() throws IOException {
    String escaped = "a,\"say \\\"hi, you\\\" \\\\ \\n\",1714557600\n";
    for (int plainRows : new int[] {0, 500}) {
      List<ParsedRecord> events =
          files.read("k,x,t\n" + "b,,1714557660\n".repeat(plainRows) + escaped).events();
      assertEquals("say \"hi, you\" \\ \\n", events.get(plainRows).field("x").text());
    }
    assertEquals(
        "C:\\dir\\",
        files.read("k,x,t\na,\"C:\\dir\\\",1714557600\n").events().get(0).field("x").text());
  }

  @Test
  public void rowNamesAreNotConfusedWithAnUnquotedComma() throws IOException {
    assertEquals(
        BOTH,
        files.lines(
            "\"k\",\"t\"\n\"1\",\"a\",\"2024-05-01 10:00\"\n\"2\",\"b\",\"2024-05-01 10:01\"\n"));
    assertEquals(BOTH, files.lines("t\tk\nx\t1714557600\ta\ny\t1714557660\tb\n"));
    assertEquals(List.of(), files.read("k,t,v\n1,2024-05-01,1,5\n2,2024-05-01,2,5\n").events());
  }

  @Test
  public void aFileWithTooManyColumnsSaysSo() {
    String names = IntStream.range(0, 30_000).mapToObj(i -> ",c" + i).collect(Collectors.joining());
    assertThat(
        files.refusal("k,t" + names + "\na,1" + ",1".repeat(30_000) + "\n"),
        containsString("limit of 20,000 columns"));
  }

  @Test
  public void accessLogs() throws IOException {
    assertEquals(
        List.of("/a\"b 2024-05-01T10:00:00Z"),
        files.lines(
            "h - - [01/May/2024:12:00:00 +0200] \"GET /a\"b HTTP/1.0\" 404 -\n",
            "--key",
            "path",
            "--time",
            "time"));
    String start = " - ann lee [01/May/2024:12:00:00 +0200] ";
    Reading reading =
        files.read(
            "a"
                + start
                + "\"GET /a?q=\\\"x\\\" HTTP/1.1\" 404 - \"-\" \"curl (x)\" 0.003\n"
                + "example.org:443 ::1 - - [01/May/2024:10:00:00 +0000] \"\\x16\\x03\" 400 7\n"
                + "c"
                + start
                + "\"GET / HTTP/1.1\" 200 1 \"-\" \"cu",
            "--key",
            "client",
            "--time",
            "time");
    assertEquals(
        List.of(BOTH.get(0), "::1 2024-05-01T10:00:00Z", "line 3: not a line of an access log"),
        reading.keysAndTimes());
    assertEquals(
        "{\"client\":\"a\",\"user\":\"ann lee\",\"time\":\"01/May/2024:12:00:00 +0200\",\"method\":\"GET\",\"path\":\"/a?q=\\\"x\\\"\",\"status\":\"404\",\"bytes\":\"0\",\"referrer\":\"-\",\"agent\":\"curl (x)\"}",
        reading.records().get(0));
    assertEquals("\\x16\\x03", reading.events().get(1).field("path").text());
  }

  @Test
  public void syslogRunsIntoTheNextYearAcrossARestore() throws IOException {
    String log =
        "Dec 31 23:59:58 a cron[7]: done: 1\n"
            + "Jan  1 00:00:03 b last message repeated\n".repeat(1200)
            + "Dec 31 23:59:59 c x: y\nFeb 29 00:00:00 d x: y\n";
    Reading reading = files.read(log, "--key", "host", "--time", "time", "--year", "2023");
    assertEquals(
        List.of(
            "a 2023-12-31T23:59:58Z",
            "b 2024-01-01T00:00:03Z",
            "c 2023-12-31T23:59:59Z",
            "d 2024-02-29T00:00:00Z"),
        reading.keysAndTimes().stream().distinct().toList());
    assertEquals(
        "{\"time\":\"Dec 31 23:59:58\",\"host\":\"a\",\"program\":\"cron\",\"message\":\"done: 1\"}",
        reading.records().get(0));
    ParsedRecord stored =
        ByteReader.decode(
            ParsedRecord.coder(), ByteWriter.encode(ParsedRecord.coder(), reading.events().get(1)));
    assertEquals(stored.time(), stored.values().time(stored.field("time")));
    assertThat(files.refusal(log, "--key", "host", "--time", "time"), containsString("--year"));
    assertEquals(
        BOTH,
        files.lines(
            "2024-05-01T12:00:00.000000+02:00 h a[1]: x\n<34>1 2024-05-01T10:01:00Z h b 7 - - x\n",
            "--key",
            "program",
            "--time",
            "time"));
  }

  @Test
  public void directivesNameTheColumnsAndMayChangeThem() throws IOException {
    assertEquals(
        BOTH,
        files.lines(
            "#Version: 1.0\n#Fields: date time k\n2024-05-01 10:00:00 a\n#Date: x\n#Fields: k date time\nb 2024-05-01 10:01:00\n",
            "--time",
            "date,time"));
    assertEquals(BOTH, files.lines("#Fields: k t x\na\t1714557600\tone two\nb\t1714557660\t\"\n"));
    Reading zeek =
        files.read(
            "#separator \\x09\n#unset_field\t-\n#fields\tts\tid.orig_h\tx\n#types\ttime\taddr\tstring\n1714557600.000000\ta\t-\n#close\t2024\n",
            "--key",
            "id.orig_h",
            "--time",
            "ts");
    assertEquals(BOTH.subList(0, 1), zeek.keysAndTimes());
    assertEquals(
        List.of("{\"ts\":\"1714557600.000000\",\"id.orig_h\":\"a\",\"x\":null}"), zeek.records());
    assertThat(files.refusal("#Fields: t user\n1 a\n"), containsString("the fields are t, user"));
  }

  @Test(timeout = 60_000)
  public void anyOtherLineTakesAPatternThatCannotBacktrack() throws IOException {
    String pattern = "^(?<t>\\S+ \\S+) (?P<k>(a+)+|b)(?<rest> .*)?$";
    assertEquals(
        List.of(BOTH.get(0), BOTH.get(1), "line 2: the line does not match --pattern"),
        files.lines(
            "2024-05-01 10:00:00,000 a \"x\n1 2 "
                + "a".repeat(5000)
                + "!\n\n2024-05-01 10:01:00,000 b\n",
            "--pattern",
            pattern));
    assertThat(files.refusal("x", "--pattern", "(.*)"), containsString("named group"));
    assertThat(files.refusal("x", "--pattern", "(?<k>.)\\1"), containsString("back-references"));
    assertThat(files.refusal("x", "--pattern", "(?<k>.)"), containsString("the fields are k"));
  }

  @Test
  public void recordsInsideADocument() throws IOException {
    for (String text :
        List.of(
            "{\"n\":\"[{\",\"links\":[{\"u\":1}],\"data\":{\"items\":["
                + A
                + ","
                + B
                + "]},\"next\":null}",
            "{\n \"items\": [\n" + A + ",\n" + B + "\n]\n}\n",
            "{\"items\":[" + A + "]}\n{\"items\":[]}\n{\"items\":[" + B + "]}\n",
            "{\"type\":\"FeatureCollection\",\"features\":[{\"geometry\":{\"coordinates\":[1,2]},\"properties\":"
                + A
                + "},{\"properties\":"
                + B
                + "}]}")) {
      assertEquals(text, BOTH, files.lines(text));
    }
    assertEquals(
        List.of(A.replace("}", ",\"items\":[" + B + "]}")),
        files.read(A.replace("}", ",\"items\":[" + B + "]}")).records());
    assertEquals(
        List.of(BOTH.get(0), "byte 36: the JSON document is cut off here"),
        files.lines("{\"items\":[" + A + ",\n"));
    assertThat(
        files.lines("{\"items\":[" + A + "]}\n{\"error\":1}").get(1),
        containsString("has no array 'items'"));
  }

  @Test
  public void aDocumentMayBeLongerThanARecordAndHaveSeveralArrays() throws IOException {
    String padded = A.replace("}", ",\"x\":\"" + "x".repeat(3000) + "\"},");
    String text = "{\"old\":[" + padded.repeat(1500) + A + "],\"new\":[" + B + "]}";
    assertThat(files.refusal(text), containsString("(old, new); name one with --records"));
    assertThat(
        files.refusal("{\"old\":[" + A + "],\"new\":[" + B + "]}"),
        containsString("(old, new); name one with --records"));
    assertEquals(Collections.nCopies(1501, BOTH.get(0)), files.lines(text, "--records", "old"));
    assertEquals(BOTH.subList(1, 2), files.lines(text, "--records", "new"));
  }

  @Test
  public void notANumberHarmsOnlyAFieldThatIsUsed() throws IOException {
    Reading reading =
        files.read("{\"k\":\"NaN \\\"I\",\"t\":1,\"x\":[NaN, -Infinity]}\n{\"k\":NaN,\"t\":1}\n");
    assertEquals(
        List.of("{\"k\":\"NaN \\\"I\",\"t\":1,\"x\":[\"NaN\",\"-Infinity\"]}"), reading.records());
    assertThat(reading.rejected().get(0).reason(), containsString("'k' is NaN"));
  }

  @Test
  public void aMessageMayBeALineOfALogAndHaveAttributes() {
    Selection selection =
        new Selection(
            List.of(Selection.Field.of("--key", "@key")),
            Selection.Field.of("--time", "time"),
            Selection.Field.of("--value", "bytes"),
            true,
            null,
            List.of(),
            List.of());
    Frame message =
        new Frame(
            "c - - [01/May/2024:10:00:00 +0000] \"GET / HTTP/1.1\" 200 7".getBytes(UTF_8), 0, null);
    ParsedRecord event =
        new MessageParser(ReadOptions.DETECT, selection, name -> name.startsWith("@"))
            .parse(message.withAttributes(Map.of("@key", "a")::get), 0, 0)
            .event();
    assertEquals(
        List.of("a", 1714557600000L, "7"), List.of(event.key(), event.time(), event.text()));
  }
}
