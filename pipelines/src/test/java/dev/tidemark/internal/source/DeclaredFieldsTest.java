package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.time.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;

/** A job that needs only its declared fields. */
public class DeclaredFieldsTest {
  @Rule public final TestFiles files = new TestFiles();

  private static Selection only(String key, String time, String... further) {
    return new Selection(
        Stream.of(key.split(",")).map(name -> Selection.Field.of("--key", name)).toList(),
        Selection.Field.of("--time", time),
        null,
        false,
        null,
        List.of(),
        List.of(),
        Stream.of(further)
            .map(name -> new Selection.Further(name, name.equals("v"), false))
            .toList(),
        null,
        true);
  }

  private static Path parquet(String name) {
    return Path.of("src/test/resources/parquet", name + ".parquet");
  }

  private static Reading read(Path file, Selection selection, boolean replay) throws IOException {
    return Reading.of(
        new FileInput(InputFile.of(file), Reading.spec(selection, ReadOptions.DETECT, replay), 1));
  }

  private static List<String> originals(Reading reading) {
    return reading.events().stream()
        .map(event -> new String(event.original().json(), UTF_8))
        .toList();
  }

  @Test
  public void aRecordHasNoOthersAndIsKeptWholeOnlyIfItMayBeLate() throws IOException {
    Path file =
        files.write(
            """
            k;j;t;v;note
            "a,""b";x;01.05.2024 10:00:01;1.234,50;on time
            c;y;01.05.2024 10:00:00;2,5;behind
            """
                .getBytes(UTF_8));
    Reading reading = read(file, only("k,j", "t", "v"), true);
    String first = "{\"k\":\"a,\\\"b\",\"j\":\"x\",\"t\":\"2024-05-01T10:00:01Z\",\"v\":1234.50}";
    assertEquals(
        List.of(first, "{\"k\":\"c\",\"j\":\"y\",\"t\":\"2024-05-01T10:00:00Z\",\"v\":2.5}"),
        reading.records());
    assertEquals(
        List.of(
            first,
            "{\"k\":\"c\",\"j\":\"y\",\"t\":\"01.05.2024 10:00:00\",\"v\":\"2,5\",\"note\":\"behind\"}"),
        originals(reading));
    for (ParsedRecord event : reading.events()) {
      assertNull(event.field("note"));
      assertEquals(event.time(), event.values().time(event.field("T")));
    }
    assertEquals("1.234,50", reading.events().get(0).field("v").text());
  }

  @Test
  public void parquetGivesNestedFieldsElementsAndEntries() throws IOException {
    assertEquals(
        List.of(
            "{\"person.name\":\"ann\",\"t\":\"2024-05-01T10:00:00.000123Z\",\"v\":-12.50,\"person.tags.0\":\"a\",\"items.1.n\":2,\"counts.x\":1}"),
        read(
                parquet("typed"),
                only("person.name", "t", "v", "person.tags.0", "items.1.n", "counts.x"),
                false)
            .records());
    assertThat(
        assertThrows(BadInput.class, () -> read(parquet("typed"), only("nobody", "t"), false))
            .getMessage(),
        containsString("the fields are k, t, v, wall"));
  }

  @Test
  public void parquetReadsNoOtherColumnUnlessARecordIsRejectedOrMayBeLate() throws IOException {
    byte[] bytes = Files.readAllBytes(parquet("gzip"));
    // The first column of the first row group.
    Arrays.fill(bytes, 20, 40, (byte) 0);
    Reading damaged = read(files.write(bytes), only("t", "t"), false);
    assertEquals(List.of(2100, 0), List.of(damaged.events().size(), damaged.rejected().size()));

    List<String> whole = files.read(Files.readAllBytes(parquet("shuffled"))).records();
    Reading replayed = read(parquet("shuffled"), only("k", "t"), true);
    int behind = 0;
    for (int i = 0; i < whole.size(); i++) {
      ParsedRecord event = replayed.events().get(i);
      boolean isBehind = event.time() < event.arrivalWatermark();
      behind += isBehind ? 1 : 0;
      assertEquals(
          isBehind ? whole.get(i) : event.json(), new String(event.original().json(), UTF_8));
    }
    assertThat(behind, greaterThan(10));
    assertThat(replayed.rejected().get(0).raw(), containsString("\"note\":\"row 2500\""));
  }

  @Test
  public void rowGroupsAreReadSideBySideButAnOlderRunKeepsItsOnePart() throws IOException {
    InputSpec spec = Reading.spec(only("k", "t"), ReadOptions.DETECT, false);
    Input input = new FileInput(InputFile.of(parquet("shuffled"), parquet("gzip")), spec, 1);
    assertEquals(5, input.splits().count());
    assertEquals(2, input.parts());
    List<Long> times = new ArrayList<>();
    for (int part = 0; part < input.parts(); part++) {
      // Up to format 5, a position had no offset.
      ByteWriter saved = new ByteWriter().count(0).count(2050).flag(false).fixedLong(Times.START);
      try (SplitReader reader = input.open(part, new ByteReader(saved.toByteArray()))) {
        while (!reader.ended()) {
          reader.poll().events().forEach(event -> times.add(event.time()));
        }
      }
    }
    List<Long> all = Reading.of(input).events().stream().map(ParsedRecord::time).toList();
    assertEquals(4999 + 2100, all.size());
    assertEquals(
        Stream.concat(all.subList(2049, 4999).stream(), all.stream().skip(4999 + 2049)).toList(),
        times);
  }
}
