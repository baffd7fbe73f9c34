package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.Selection.Field;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.time.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class FileInputTest {
  private static final String CLEAN =
      "k,t,v\n007,2024-01-02 10:00:00,1234.5\nZoë,2024-01-31 22:30:00,2\n";
  private static final String FIRST = "007 2024-01-02T10:00:00.000Z 1234.5";
  private static final List<String> BOTH = List.of(FIRST, "Zoë 2024-01-31T22:30:00.000Z 2");
  private static final String JSON =
      "{\"k\":\"007\",\"t\":\"2024-01-02T10:00:00Z\",\"v\":1234.5}\n{\"V\":\"2\",\"k\":\"Zoë\",\"t\":1706740200}\n";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private Path file(byte[] bytes) throws IOException {
    return Files.write(folder.newFile().toPath(), bytes);
  }

  private Reading read(byte[] bytes) throws IOException {
    return Reading.of(file(bytes), Reading.FIELDS, ReadOptions.DETECT, Long.MAX_VALUE);
  }

  private List<String> lines(String text) throws IOException {
    return read(text.getBytes(UTF_8)).lines();
  }

  private String refusal(String text) {
    return assertThrows(BadInput.class, () -> lines(text)).getMessage();
  }

  @Test
  public void encodings() throws IOException {
    for (String text : List.of(CLEAN, JSON)) {
      for (byte[] bytes :
          List.of(
              text.getBytes(UTF_8),
              ("\uFEFF" + text).getBytes(UTF_8),
              text.getBytes("UTF-16"),
              text.getBytes("x-UTF-16LE-BOM"),
              text.getBytes("UTF-16LE"),
              text.getBytes("windows-1252"))) {
        assertEquals(BOTH, read(bytes).lines());
        assertEquals(BOTH, read(Reading.gzip(bytes)).lines());
        assertEquals(BOTH, Reading.of(file(bytes), Reading.FIELDS, ReadOptions.DETECT, 1).lines());
      }
    }
    assertThat(
        read(CLEAN.getBytes("windows-1252")).notes().toString(), containsString("Windows-1252"));
    assertThat(
        assertThrows(
                BadInput.class, () -> read(CLEAN.replace("Zoë", "Мария").getBytes("windows-1251")))
            .getMessage(),
        containsString("--encoding"));
  }

  @Test
  public void filesAsPeopleSaveThem() throws IOException {
    for (String text :
        List.of(
            CLEAN.replace(',', ';'),
            CLEAN.replace(',', '\t'),
            CLEAN.replace(',', '|'),
            CLEAN.replace(",", "  "),
            CLEAN.replace(",", " , "),
            CLEAN.replace("\n", "\r\n"),
            CLEAN.replace('\n', '\r'),
            CLEAN.strip(),
            CLEAN.replace("\n", ",\n"),
            CLEAN.replace("\n", "\n\n,,\n  \n"),
            "Fares, January\n\n" + CLEAN,
            "Fares,,\n,,\n" + CLEAN,
            "sep=;\n" + CLEAN.replace(',', ';'),
            CLEAN.replace("k,t,v", " K ,T,\"v \""),
            "v,note,t,k\n\"$1,234.50\",\"two\nlines, \"\"quoted\"\"\",2024-01-02 10:00,007\n2,5\" nail,2024-01-31 22:30,\"Zoë\"\n",
            "k;t;v\n007;02.01.2024 10:00;1.234,5\nZoë;31.01.2024 22:30;2\n",
            "k,t,v\n007,02/01/2024 10:00,1234.5\nZoë,31/01/2024 22:30,2\n",
            "k,t,v\n007,1/2/2024 10:00 AM,1234.5\nZoë,1/31/2024 10:30 PM,2\n",
            "[" + JSON.strip().replace("\n", ",") + "]",
            "[\n" + JSON.strip().replace("\n", ",\n").replace(",\"", ",\n  \"") + "\n]\n",
            JSON.replace("}", "},"),
            JSON.replace("{", "{\n").replace(",", ",\n"),
            "\n" + JSON.replace("\n", "\r\n \r\n"))) {
      assertEquals(text, BOTH, lines(text));
    }
  }

  @Test
  public void oneFarRowSettlesDayFirstForTheWholeFile() throws IOException {
    List<String> lines =
        lines("k,t,v\n" + "007,02/01/2024 10:00,1234.5\n".repeat(30_000) + "a,13/01/2024,1\n");
    assertEquals(30_000, Collections.frequency(lines, FIRST));
  }

  @Test
  public void ambiguityNamesTheOptionThatSettlesIt() {
    assertThat(
        refusal("k,t,v\na,01/02/2024,1\n"),
        containsString(
            "'01/02/2024' at line 2 could have the day or the month first, and no row settles it; say which with --date-order"));
    assertThat(
        refusal("k,t,v\na,13/02/2024,1\na,02/13/2024,1\n"),
        containsString("has the day first, but '02/13/2024' at line 3"));
    assertThat(refusal("k;t;v\na;1;1.234\n"), containsString("--decimal"));
    assertThat(refusal("k,t,v\na,1,\"1,234\"\n"), containsString("--decimal"));
    assertThat(refusal("k,t,v\na,41275.63,1\n"), containsString("--time-format excel"));
    assertThat(refusal("k,t,v\na,202405011200,1\n"), containsString("--time-format"));
    assertThat(refusal("k,t,v\na,24/05/01,1\na,24/05/02,1\n"), containsString("year first"));
    assertThat(refusal("k,t,v,K\na,1,1,b\n"), containsString("several columns are named 'k'"));
    assertThat(refusal("%PDF-1.7"), containsString("save it as CSV"));
  }

  @Test
  public void aMisspeltFieldNamesThoseThatExist() {
    assertThat(
        refusal("kee,t,v\na,1,1\n"),
        containsString("no field 'k' for --key; the fields are kee, t, v"));
    assertThat(
        refusal("{\"user\":{\"id\":1},\"t\":1,\"v\":1}\n"),
        containsString("the fields are user.id, t, v"));
  }

  @Test
  public void badRowsAreRejectedWithTheirLineAndTheRestGoOn() throws IOException {
    assertEquals(
        List.of(
            "a\nb 1970-01-01T00:00:01.000Z 1",
            "c 1970-01-01T00:00:02.000Z 2",
            "line 4: the quote that opens column 1 is never closed",
            "line 6: expected 3 columns but found 4",
            "line 7: the field for --key is empty",
            "line 8: 'x' is not a number",
            "line 9: expected 3 columns but found 2"),
        lines("k,t,v\n\"a\nb\",1,1\n\"open,1,1\n\"c\",2,2\nd,1,1,234\n,1,1\ne,1,x\nf,1"));
    assertEquals(
        List.of(
            "line 2: the field 'K' occurs twice",
            "line 3: not a JSON object",
            "line 4: more follows the JSON object"),
        lines("{\"k\":1,\"t\":1,\"v\":1}\n{\"k\":1,\"K\":2}\n[1]\n{}{}\n").subList(1, 4));
    assertThat(
        lines("[" + JSON.replace("\n", ",").substring(0, 70)).toString(),
        containsString(FIRST + ", byte 51: not valid JSON"));
  }

  @Test
  public void aCutOffGzipStreamKeepsWhatItCanAndSaysSo() throws IOException {
    byte[] zipped =
        Reading.gzip(
            IntStream.range(0, 5000)
                .mapToObj(i -> "a," + i + "," + i * 7919 + "\n")
                .collect(Collectors.joining("", "k,t,v\n", ""))
                .getBytes(UTF_8));
    Reading reading = read(Arrays.copyOf(zipped, zipped.length / 2));
    assertThat(reading.events().size(), greaterThan(2000));
    reading
        .events()
        .forEach(event -> assertEquals(event.time() / 1000 * 7919, event.number().longValue()));
    assertEquals(1, reading.rejected().size());
    assertThat(reading.rejected().get(0).reason(), containsString("cut off"));
  }

  @Test
  public void recordsPastALimitAreRejectedAndTheNextIsRead() throws IOException {
    String huge = "x".repeat(3 * Limits.RECORD_BYTES);
    assertEquals(
        List.of(FIRST, BOTH.get(1), "line 3: the record is longer than the limit of 4 MiB"),
        lines(CLEAN.replace("Zoë", "\"" + huge + "\",1,1\nZoë")));
    assertEquals(
        List.of(FIRST, BOTH.get(1), "byte 1: the record is longer than the limit of 4 MiB"),
        lines("[{\"k\":\"" + huge + "\"}," + JSON.strip().replace("\n", ",") + "]"));
    assertThat(
        lines(JSON + "{\"a\":" + "[".repeat(100_000) + "\n").get(2),
        containsString("past a JSON limit"));
    assertThat(
        lines(JSON + "{\"v\":" + "1".repeat(100_000) + "}\n").get(2),
        containsString("past a JSON limit"));
    assertThat(lines(CLEAN + "a" + ",".repeat(100_000) + "\n").get(2), containsString("columns"));
  }

  @Test
  public void fieldsByNumberAndPathAndCompositeKeys() throws IOException {
    Selection numbered =
        new Selection(
            List.of(Field.of("--key", "1"), Field.of("--key", "2")),
            Field.of("--time", "3"),
            null,
            false,
            null,
            List.of(),
            List.of());
    List<ParsedRecord> events =
        Reading.of(
                file("\"a,b\",c,5\na,\"b,c\",6\n".getBytes(UTF_8)),
                numbered,
                ReadOptions.DETECT,
                Long.MAX_VALUE)
            .events();
    assertEquals(
        List.of("\"a,b\",c", "a,\"b,c\""), events.stream().map(ParsedRecord::key).toList());
    assertEquals("{\"1\":\"a,b\",\"2\":\"c\",\"3\":\"5\"}", events.get(0).json());
    Selection nested =
        new Selection(
            List.of(Field.of("--key", " User.ID ")),
            Field.of("--time", "t"),
            null,
            false,
            null,
            List.of(),
            List.of());
    events =
        Reading.of(
                file(
                    "{\"user\": {\"id\": 1.0}, \"id\": \"a b\", \"t\": 1}\n{\"user.id\":1,\"t\":1}\n"
                        .getBytes(UTF_8)),
                nested,
                ReadOptions.DETECT,
                Long.MAX_VALUE)
            .events();
    assertEquals(List.of("1.0", "1"), events.stream().map(ParsedRecord::key).toList());
    assertEquals("{\"user\":{\"id\":1.0},\"id\":\"a b\",\"t\":1}", events.get(0).json());
  }

  @Test
  public void aFirstRowWithADateInWordsIsNoHeader() throws IOException {
    Selection numbered =
        new Selection(List.of(), Field.of("--time", "2"), null, false, null, List.of(), List.of());
    assertEquals(
        2,
        Reading.of(
                file("a,01-May-2024\nb,02-May-2024\n".getBytes(UTF_8)),
                numbered,
                ReadOptions.DETECT,
                Long.MAX_VALUE)
            .events()
            .size());
  }

  @Test
  public void theArrivalWatermarkFollowsValidAndFilteredRecordsAndSurvivesARestore()
      throws IOException {
    Selection filtered =
        new Selection(
            Reading.FIELDS.key(),
            Reading.FIELDS.time(),
            Reading.FIELDS.value(),
            true,
            null,
            List.of(new Selection.Where(Field.of("--where", "w"), "y")),
            List.of());
    Path file =
        file(
            ("k,t,v,w\na,5,1,y\na,90,x,y\na,4,1,y\n,7,x,n\n"
                    + "a,1,1,n\n".repeat(3000)
                    + "a,3,1,y\n")
                .getBytes(UTF_8));
    assertEquals(
        List.of(Times.START, 5000L, 7000L),
        Reading.of(
                new FileInput(InputFile.of(file), Reading.spec(filtered, ReadOptions.DETECT, true)))
            .events()
            .stream()
            .map(event -> event.arrivalWatermark())
            .toList());
  }

  @Test
  public void foldersAndGlobsMixColumnOrders() throws IOException {
    Path data = folder.newFolder("my [data]").toPath();
    Files.writeString(data.resolve("a.csv"), "k,t,v\n007,2024-01-02 10:00:00,1234.5\n");
    Files.writeString(data.resolve("b.csv"), "v;k;t\n2;Zoë;2024-01-31 22:30:00\n");
    Files.writeString(data.resolve("_SUCCESS"), "not data");
    assertEquals(
        BOTH,
        Reading.of(
                new FileInput(
                    FileFinder.find(data.toString()),
                    Reading.spec(Reading.FIELDS, ReadOptions.DETECT, false)))
            .lines());
    assertEquals(InputFile.of(data.resolve("b.csv")), FileFinder.find(folder.getRoot() + "/*/b.*"));
  }
}
