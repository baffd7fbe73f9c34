package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.spelling.Conventions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.junit.Rule;
import org.junit.Test;

/** Positions in files as a release saved them, byte for byte. The savepoints all read topics. */
public class SavedPositionsTest {
  private static final String ROWS =
      IntStream.range(0, 5000)
          .mapToObj(i -> "k" + i + "," + (1_700_000_000 + i) + ",1\n")
          .collect(joining("", "k,t,v\n", ""));

  @Rule public final TestFiles files = new TestFiles();

  @Test
  public void aFileGoesOnWithItsWatermark() throws IOException {
    List<ParsedRecord> rest = readFrom("0190c904a21f000000018bd0226d18", csv());
    assertEquals(1000, rest.size());
    assertEquals("k4000", rest.get(0).key());
    assertEquals(1_700_003_999_000L, rest.get(0).arrivalWatermark());
  }

  @Test
  public void anArchiveGoesOnInItsSecondFile() throws IOException {
    List<ParsedRecord> rest = readFrom("0190c904a21f00ffdf3b645a1cac0901", archive());
    assertEquals(1000, rest.size());
    assertEquals("k4000", rest.get(0).key());
  }

  @Test
  public void aLogWithoutYearsGoesOnInTheYearThatItHadReached() throws IOException {
    List<ParsedRecord> rest = readFrom("01e0ce05a11f000000018cc251ffb80000000000005ee0", syslog());
    assertEquals(1001, rest.size());
    assertEquals(Instant.parse("2024-01-01T00:00:03Z").toEpochMilli(), rest.get(0).time());
  }

  @Test
  public void aPositionOfALaterReleaseIsRefused() {
    assertThat(
        assertThrows(IllegalStateException.class, () -> readFrom("7f00", csv())).getMessage(),
        containsString("An input's saved position has format 127"));
  }

  private Input csv() throws IOException {
    return input(ROWS.getBytes(UTF_8), Reading.spec(Reading.FIELDS, ReadOptions.DETECT, true));
  }

  private Input archive() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry("a.csv"));
      zip.write("k,t,v\nfirst,1700000000,1\n".getBytes(UTF_8));
      zip.putNextEntry(new ZipEntry("b.csv"));
      zip.write(ROWS.getBytes(UTF_8));
    }
    return input(bytes.toByteArray(), Reading.spec(Reading.FIELDS, ReadOptions.DETECT, false));
  }

  private Input syslog() throws IOException {
    String log = "Dec 31 23:59:58 a x: y\n" + "Jan  1 00:00:03 b x: y\n".repeat(5000);
    Selection fields =
        new Selection(
            List.of(Selection.Field.of("--key", "host")),
            Selection.Field.of("--time", "time"),
            null,
            false,
            null,
            List.of(),
            List.of());
    Conventions year = new Conventions(null, ZoneOffset.UTC, null, null, null, 2023);
    return input(
        log.getBytes(UTF_8),
        Reading.spec(fields, new ReadOptions(null, null, null, 0, List.of(), year), true));
  }

  private Input input(byte[] content, InputSpec spec) throws IOException {
    return new FileInput(InputFile.of(files.write(content)), spec);
  }

  private static List<ParsedRecord> readFrom(String position, Input input) throws IOException {
    PipelineOptions options = PipelineOptionsFactory.create();
    StreamSource source = new StreamSource(FeedPart.register(options, List.of(input)), true);
    StreamSource.Mark mark = new StreamSource.Mark(HexFormat.of().parseHex(position), () -> {});
    List<ParsedRecord> records = new ArrayList<>();
    try (UnboundedSource.UnboundedReader<Batch> reader = source.createReader(options, mark)) {
      for (boolean read = reader.start(); ; read = reader.advance()) {
        if (read) {
          records.addAll(reader.getCurrent().events());
        }
        if (reader.getWatermark().equals(BoundedWindow.TIMESTAMP_MAX_VALUE)) {
          return records;
        }
      }
    }
  }
}
