package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.Rule;
import org.junit.Test;

public class ArchivesTest {
  private static final String A = "a 2024-05-01T10:00:00Z";
  private static final String B = "b 2024-05-01T10:01:00Z";
  private static final byte[] CSV = "k,t\na,1714557600\n".getBytes(UTF_8);
  @Rule public final TestFiles files = new TestFiles();

  private static byte[] compress(String codec, byte[]... streams)
      throws IOException, CompressorException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (byte[] stream : streams) {
      try (OutputStream out =
          new CompressorStreamFactory().createCompressorOutputStream(codec, bytes)) {
        out.write(stream);
      }
    }
    return bytes.toByteArray();
  }

  private static byte[] zip(Map<String, byte[]> members) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> member : new TreeMap<>(members).entrySet()) {
        out.putNextEntry(new ZipEntry(member.getKey()));
        out.write(member.getValue());
      }
    }
    return bytes.toByteArray();
  }

  private static byte[] tar(Map<String, byte[]> members) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream out = new TarArchiveOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> member : new TreeMap<>(members).entrySet()) {
        TarArchiveEntry entry = new TarArchiveEntry("./" + member.getKey());
        entry.setSize(member.getValue().length);
        out.putArchiveEntry(entry);
        out.write(member.getValue());
        out.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  @Test
  public void compressedStreamsMayFollowEachOtherOrBreakOff() throws Exception {
    for (String codec : List.of("gz", "bzip2", "zstd", "xz")) {
      byte[] bytes = compress(codec, CSV, "b,1714557660\n".getBytes(UTF_8));
      assertEquals(codec, List.of(A, B), files.read(bytes).keysAndTimes());
      Reading cut = files.read(Arrays.copyOf(bytes, bytes.length - 16));
      assertEquals(codec, A, cut.keysAndTimes().get(0));
      assertThat(codec, cut.rejected().get(0).reason(), containsString("cut off"));
    }
    assertEquals(
        List.of("BZh9 2024-05-01T10:00:00Z"),
        files.lines("BZh9,1714557600\n", "--key", "1", "--time", "2"));
  }

  @Test
  public void eachFileOfAnArchiveIsJudgedOnItsOwn() throws Exception {
    Map<String, byte[]> members =
        Map.of(
            "README.txt",
            "Hello".getBytes(UTF_8),
            "__MACOSX/._a.csv",
            new byte[4],
            "d/a.csv",
            ("t;k\n" + "1714557600;a\n".repeat(1100) + "x;c\n").getBytes(UTF_8),
            "d/b.json.gz",
            compress("gz", "{\"k\":\"b\",\"t\":1714557660}\n".repeat(1100).getBytes(UTF_8)));
    for (byte[] archive : List.of(zip(members), tar(members), compress("zstd", tar(members)))) {
      Reading reading = files.read(archive);
      assertEquals(
          Map.of("a", 1100L, "b", 1100L),
          reading.events().stream()
              .collect(Collectors.groupingBy(ParsedRecord::key, Collectors.counting())));
      assertThat(reading.rejected().get(0).source(), containsString("d/a.csv"));
      assertThat(reading.notes().toString(), containsString("README.txt"));
      assertEquals(
          Collections.nCopies(1100, B), files.read(archive, "--member", "*.gz").keysAndTimes());
      Input replayed =
          new FileInput(
              InputFile.of(files.write(archive)),
              Reading.spec(
                  new Selection(
                      List.of(),
                      Selection.Field.of("--time", "t"),
                      null,
                      false,
                      null,
                      List.of(),
                      List.of()),
                  ReadOptions.DETECT,
                  true));
      assertEquals(2, replayed.parts());
      assertEquals(reading.records(), Reading.of(replayed).records());
    }
  }

  @Test
  public void theLimitOnARecordHoldsForWhatAnArchiveExpandsTo() throws Exception {
    byte[] text =
        ("k,t\n" + "x".repeat(3 * Limits.RECORD_BYTES) + "\na,1714557600\n").getBytes(UTF_8);
    assertEquals(
        List.of(A, "line 2: the record is longer than the limit of 4 MiB"),
        files.read(zip(Map.of("a.csv", text))).keysAndTimes());
  }

  @Test
  public void whatCannotBeReadSaysWhy() throws Exception {
    byte[] zip = zip(Map.of("a.csv", CSV));
    byte[] tar = tar(Map.of("a.csv", CSV, "b.csv", CSV));
    for (byte[] cut :
        List.of(
            Arrays.copyOf(zip, zip.length - 30),
            Arrays.copyOf(tar, 1024),
            Arrays.copyOf(tar, 1540))) {
      assertThat(files.refusal(cut), containsString("cut off or damaged"));
    }
    assertThat(
        files.refusal(zip(Map.of("[Content_Types].xml", CSV))), containsString("save it as CSV"));
    assertThat(files.refusal(zip(Map.of("inner.zip", zip))), containsString("unpack it first"));
    assertThat(
        files.refusal(zip(Map.of("a.csv", CSV, "b.csv", "x,y\n1,2\n".getBytes(UTF_8)))),
        allOf(containsString("b.csv: no field"), containsString("--member")));
    assertThat(files.refusal(zip, "--member", "*.json"), containsString("no files that match"));
    zip[new String(zip, StandardCharsets.ISO_8859_1).indexOf("PK\1\2") + 16]++;
    assertThat(files.read(zip).rejected().get(0).reason(), containsString("damaged"));
  }
}
