package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.Selection.Field;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.apache.commons.csv.QuoteMode;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Seeded fuzzing of the parsers that are our own. */
public class FuzzTest {
  private static final int ROUNDS = 400 * Integer.getInteger("tidemark.seeds", 1);
  private static final ObjectMapper JSON = new ObjectMapper();
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private static String word(Random random, String alphabet, int longest) {
    return random
        .ints(random.nextInt(longest + 1), 0, alphabet.length())
        .mapToObj(i -> String.valueOf(alphabet.charAt(i)))
        .collect(Collectors.joining());
  }

  @Test
  public void whatARealCsvWriterWritesIsReadBackWhereverTheFileIsCut() throws IOException {
    Path file = folder.newFile().toPath();
    Selection timed =
        new Selection(List.of(), Field.of("--time", "t"), null, false, null, List.of(), List.of());
    for (int seed = 0; seed < ROUNDS; seed++) {
      Random random = new Random(seed);
      List<Map<String, String>> rows = new ArrayList<>();
      CSVFormat format =
          CSVFormat.DEFAULT
              .builder()
              .setDelimiter(",;\t|".charAt(seed % 4))
              .setRecordSeparator(List.of("\n", "\r\n", "\r").get(seed % 3))
              .setQuoteMode(seed % 5 == 0 ? QuoteMode.ALL : QuoteMode.MINIMAL)
              .build();
      try (CSVPrinter out = new CSVPrinter(Files.newBufferedWriter(file), format)) {
        out.printRecord("a", "t", "b");
        for (int row = random.nextInt(12); row >= 0; row--) {
          rows.add(
              Map.of(
                  "a",
                  word(random, "xé ,;\t|\"\n\r\\", 8),
                  "t",
                  String.valueOf(row),
                  "b",
                  word(random, "x ,\"\n", 8)));
          out.printRecord(Stream.of("a", "t", "b").map(rows.get(rows.size() - 1)::get));
        }
      }
      List<Object> read = new ArrayList<>();
      for (ParsedRecord event :
          Reading.of(file, timed, ReadOptions.DETECT, 1 + random.nextInt(60)).events()) {
        read.add(JSON.readValue(event.json(), Map.class));
      }
      assertEquals("seed " + seed, rows, read);
    }
  }

  @Test
  public void damagedFilesGiveValidJsonOrAClearErrorAndTheSameInParts() throws IOException {
    Path file = folder.newFile().toPath();
    String object =
        "{\"k\":\"a\\\"é\",\"t\":\"2024-01-02T10:00:00Z\",\"v\":1.5,\"n\":[{\"x\":null}]}";
    List<String> samples =
        List.of(
            "k,t,v\n" + "\"a\nb\",31/01/2024 3:04 PM,\"$1,234.5\"\n".repeat(4),
            (object + "\n").repeat(4),
            "[" + (object + ",").repeat(4) + object + "]",
            "k t v\n" + "a 2024-01-02 10:00:00 1e3\n".repeat(4));
    int readable = 0;
    for (int seed = 0; seed < ROUNDS * 4; seed++) {
      Random random = new Random(seed);
      byte[] bytes = samples.get(seed % 4).getBytes(UTF_8);
      for (int hits = 1 + random.nextInt(5); hits > 0; hits--) {
        bytes[random.nextInt(bytes.length)] =
            random.nextBoolean()
                ? (byte) random.nextInt(256)
                : (byte) "\"\\{}[],\n\r :.-e9".charAt(random.nextInt(15));
      }
      Files.write(file, Arrays.copyOf(bytes, bytes.length - random.nextInt(20)));
      try {
        Reading whole = Reading.of(file, Reading.FIELDS, ReadOptions.DETECT, Long.MAX_VALUE);
        for (ParsedRecord event : whole.events()) {
          assertTrue(
              "seed " + seed,
              JSON.readTree(event.json()).isObject() && event.json().lines().count() == 1);
        }
        assertEquals(
            "seed " + seed,
            whole.lines(),
            Reading.of(file, Reading.FIELDS, ReadOptions.DETECT, 1).lines());
        readable++;
      } catch (BadInput e) {
        assertThat("seed " + seed, e.getMessage(), containsString("--"));
      } catch (RuntimeException e) {
        throw new AssertionError("seed " + seed, e);
      }
    }
    assertThat(readable, greaterThan(ROUNDS * 2));
  }

  @Test
  public void anyMessageIsAnEventOrRejected() {
    RecordStamper stamper = Reading.messages();
    for (int seed = 0; seed < ROUNDS * 100; seed++) {
      Random random = new Random(seed);
      String time =
          List.of("", "2024-01-31", "31 Jan 2024 ", "1").get(seed % 4)
              + word(random, "0123456789012345:-+./ TZpme", 12);
      String message =
          seed % 7 == 0
              ? word(random, "{}\",;1a\n ", 9)
              : "a;"
                  + (seed % 2 == 0 ? time + ";1" : "1;" + word(random, "0123456789.,()$-+e '", 8));
      Batch batch = new Batch();
      stamper.take(new Frame(message.getBytes(UTF_8), seed, null), 0, batch);
      assertEquals("seed " + seed, 1, batch.size());
    }
  }
}
