package dev.tidemark.internal.follow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.FileFinder;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.time.Times;
import dev.tidemark.time.WatermarkStrategy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.GZIPOutputStream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/**
 * The clock is moved by hand, and each story is told twice: running, and restored at every step.
 */
@RunWith(Parameterized.class)
public class FollowTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();
  @Parameterized.Parameter public boolean restores;

  private FollowedInput input;
  private FollowReader reader;
  private long now = System.currentTimeMillis();
  private long began = now;
  private long modified = now - 3_600_000;
  private final List<String> notices = new ArrayList<>();

  @Parameterized.Parameters
  public static List<Boolean> ways() {
    return List.of(false, true);
  }

  private Path file(String name) {
    return folder.getRoot().toPath().resolve(name);
  }

  private void append(String name, byte[] bytes) throws IOException {
    Files.write(file(name), bytes, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    modified += 1000;
    Files.setLastModifiedTime(file(name), FileTime.fromMillis(modified));
  }

  private void append(String name, String text) throws IOException {
    append(name, text.getBytes(UTF_8));
  }

  private static String rows(String... keys) {
    return Stream.of(keys)
        .map(key -> key + ",2024-05-01T10:00:00Z\n")
        .collect(Collectors.joining());
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write(bytes);
    }
    return zipped.toByteArray();
  }

  private void follow(String name) {
    Selection selection =
        new Selection(
            List.of(Selection.Field.of("--key", "k")),
            Selection.Field.of("--time", "t"),
            null,
            false,
            null,
            List.of(),
            List.of());
    InputSpec spec =
        new InputSpec(
            selection,
            ReadOptions.DETECT,
            true,
            WatermarkStrategy.ascending(),
            Times.NEVER,
            Times.NEVER);
    input =
        new FollowedInput(
            FileFinder.of(file(name).toString(), FileFinder::local),
            spec,
            began,
            new HashMap<>(),
            "since");
    reader = new FollowReader(input, null, () -> now);
  }

  /** The keys, and the reasons of rejected records, that come within so many seconds. */
  private String read(int seconds) throws IOException {
    if (restores) {
      ByteWriter saved = new ByteWriter();
      reader.save(saved);
      reader.close();
      reader = new FollowReader(input, new ByteReader(saved.toByteArray()), () -> now);
    }
    List<String> read = new ArrayList<>();
    for (int poll = 0; poll < 4 * seconds; poll++) {
      now += 250;
      Batch batch = reader.poll(2);
      batch.events().forEach(event -> read.add(event.key()));
      batch.rejected().forEach(row -> read.add(row.reason()));
    }
    notices.addAll(reader.takeNotices());
    return String.join(" ", read);
  }

  @Test
  public void itWaitsForTheFileItsHeaderAndTheEndOfEachRecord() throws IOException {
    follow("app.csv");
    assertEquals("", read(1));
    append("app.csv", "k,");
    assertEquals("", read(1));
    append("app.csv", "t\n" + rows("a", "b", "c") + "d,2024-05-01T10:0");
    assertEquals("a b c", read(100));
    append("app.csv", "0:00Z\n\"e\n");
    assertEquals("d", read(1));
    append("app.csv", rows("f\""));
    assertEquals("e\nf", read(1));
  }

  @Test
  public void rotationsByRenameLoseAndRepeatNothing() throws IOException {
    append("app.csv.9", "k,t\n" + rows("before"));
    append("app.csv", "k,t\n" + rows("a"));
    follow("app.csv");
    assertEquals("a", read(1));
    append("app.csv", rows("b"));
    Files.move(file("app.csv"), file("app.csv.2"));
    append("app.csv.1", "t,k\n2024-05-01T10:00:00Z,c\n");
    append("app.csv", "k,t\n" + rows("d"));
    assertEquals("b c d", read(2));
    append("app.csv.2", rows("e") + "f,2024-05-01");
    assertEquals("e f", read(10));
    append("app.csv.2.gz", gzip(Files.readAllBytes(file("app.csv.2"))));
    assertEquals("", read(1));
    Files.delete(file("app.csv.2"));
    Files.delete(file("app.csv.1"));
    assertEquals("", read(10));
    assertEquals(List.of(), notices);
  }

  @Test
  public void aFileThatIsRotatedWhileTheJobStartsIsRead() throws IOException {
    append("app.csv.2", "k,t\n" + rows("before"));
    began = modified + 1;
    append("app.csv.1", "k,t\n" + rows("a"));
    append("app.csv", "k,t\n" + rows("b"));
    follow("app.csv");
    assertEquals("a b", read(1));
  }

  @Test
  public void aFileThatWasRotatedAndCompressedMeanwhileGoesOnWhereItWas() throws IOException {
    append("app.csv", "k,t\n" + rows("a"));
    follow("app.csv");
    assertEquals("a", read(1));
    append("app-20240501.csv.gz", gzip(("k,t\n" + rows("a", "b", "c")).getBytes(UTF_8)));
    Files.delete(file("app.csv"));
    append("app.csv", "k,t\n" + rows("d", "e"));
    assertEquals("b c d e", read(10));
  }

  @Test
  public void aTruncatedFileGoesOnInItsCopyOrIsReported() throws IOException {
    append("app.csv", "k,t\n" + rows("a"));
    follow("app.csv");
    assertEquals("a", read(1));
    append("app.csv.1", "k,t\n" + rows("a"));
    append("app.csv", rows("after the copy"));
    assertEquals("after the copy", read(1));
    Files.writeString(file("app.csv"), "k,t\n" + rows("b"));
    assertEquals("b", read(10));
    append("app.csv.2", "k,t\n" + rows("b", "c"));
    Files.writeString(file("app.csv"), "k,t\n" + rows("d", "e", "f"));
    assertEquals("c d e f", read(10));
    assertEquals(List.of(), notices);
    Files.writeString(file("app.csv"), "k,t\n" + rows("g"));
    assertEquals("g", read(10));
    assertThat(notices.get(0), containsString("truncated or removed"));
  }

  @Test
  public void whatWasSeenAndCouldNotBeReadIsRejected() throws IOException {
    append("app.csv", "k,t\n" + rows("a", "b", "c", "d"));
    follow("app.csv");
    assertEquals(2, reader.poll(2).events().size());
    Files.writeString(file("app.csv"), "");
    assertThat(read(10), containsString("before it had been read to its end"));
  }

  @Test
  public void aFileThatIsRemovedBeforeItsTurnIsReported() throws IOException {
    append("1.csv", "k,t\n" + rows("a", "b", "c"));
    append("2.csv", "k,t\n" + rows("d"));
    follow("");
    assertEquals(2, reader.poll(2).events().size());
    Files.delete(file("2.csv"));
    assertEquals("c", read(10));
    assertEquals(1, notices.size());
    assertThat(notices.get(0), containsString("2.csv was truncated or removed before any of it"));
  }

  @Test
  public void filesOfAnyFormatArriveInAFolder() throws IOException {
    follow("");
    byte[] zipped = gzip(("k,t\n" + rows("z")).getBytes(UTF_8));
    append("1.jsonl", "{\"k\":\"a\",\"t\":\"2024-05-01\"}\n");
    append("2.csv.gz", Arrays.copyOf(zipped, 20));
    append(".hidden", "k,t\n" + rows("hidden"));
    append("3.csv", "k,t\n" + rows("same"));
    append("4.csv", "k,t\n" + rows("same"));
    assertEquals("a same same", read(3));
    append("2.csv.gz", Arrays.copyOfRange(zipped, 20, zipped.length));
    byte[] parquet = Files.readAllBytes(Path.of("src/test/resources/parquet/typed.parquet"));
    append("5.parquet", Arrays.copyOf(parquet, 100));
    assertEquals("z", read(5));
    append("5.parquet", Arrays.copyOfRange(parquet, 100, parquet.length));
    assertEquals("Zo\u00eb", read(5));
    append("6.csv", "other,fields\n1,2\n");
    assertThat(read(5), containsString("the file is not read: no field"));
    assertEquals("", read(100));
  }

  @Test
  public void aPositionOfFormat6GoesOn() throws IOException {
    append("app.csv.1", "k,t\n" + rows("a", "b"));
    follow("app.csv");
    CRC32C start = new CRC32C();
    start.update(("k,t\n" + rows("a")).getBytes(UTF_8));
    ByteWriter saved = new ByteWriter().fixedLong(1714557600000L).count(1);
    saved.text(file("app.csv").toString()).text("another disk").count(27).count(27).count(3);
    saved.count(27).count(start.getValue()).count(27).count(start.getValue());
    saved.count(27).flag(false).flag(true).flag(false).bytes(new byte[0]);
    saved.fixedLong(0).fixedLong(0).count(0).fixedLong(0);
    reader = new FollowReader(input, new ByteReader(saved.toByteArray()), () -> now);
    assertEquals(1714557600000L, reader.watermark());
    assertEquals("b", read(1));
  }
}
