package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import com.github.luben.zstd.ZstdOutputStream;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.record.BadInput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** Damage between the parts of a file must not pass for its end. */
public class DamageTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private interface Codec {
    OutputStream around(OutputStream out) throws IOException;
  }

  private static final Map<String, Codec> CODECS =
      Map.of(
          "gzip",
          GZIPOutputStream::new,
          "bzip2",
          BZip2CompressorOutputStream::new,
          "xz",
          out -> new XZOutputStream(out, new LZMA2Options(1)),
          "zstd",
          ZstdOutputStream::new);

  private static byte[] rows(int part) {
    return IntStream.range(0, 100)
        .mapToObj(row -> "{\"k\":\"a\",\"t\":" + (100 * part + row) + ",\"v\":1}\n")
        .collect(Collectors.joining())
        .getBytes(UTF_8);
  }

  private static byte[] member(Codec codec, int part) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = codec.around(packed)) {
      out.write(rows(part));
    }
    return packed.toByteArray();
  }

  private Reading read(byte[]... parts) throws IOException {
    Path file = folder.newFile().toPath();
    for (byte[] part : parts) {
      Files.write(file, part, StandardOpenOption.APPEND);
    }
    return Reading.of(file, Reading.FIELDS, ReadOptions.DETECT, 1 << 20);
  }

  @Test
  public void aBadOrCutHeaderOfALaterMemberIsARejectedRecord() throws IOException {
    for (Map.Entry<String, Codec> codec : CODECS.entrySet()) {
      byte[] first = member(codec.getValue(), 0);
      byte[] third = member(codec.getValue(), 2);
      assertEquals(
          codec.getKey(), 300, read(first, member(codec.getValue(), 1), third).events().size());
      for (int at = 0; at < 3; at++) {
        byte[] second = member(codec.getValue(), 1);
        Reading cut = read(first, Arrays.copyOf(second, at + 1));
        second[at] ^= 0x55;
        for (Reading broken : List.of(cut, read(first, second, third))) {
          assertEquals(codec.getKey() + " at " + at, 100, broken.events().size());
          assertEquals(codec.getKey() + " at " + at, 1, broken.rejected().size());
        }
      }
    }
  }

  @Test
  public void zerosBehindAGzipStreamAreOnlyPadding() throws IOException {
    Reading padded = read(member(GZIPOutputStream::new, 0), new byte[100_000]);

    assertEquals(100, padded.events().size());
    assertEquals(List.of(), padded.rejected());
  }

  private static byte[] zip() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(packed)) {
      for (int part = 0; part < 3; part++) {
        zip.putNextEntry(new ZipEntry(part + ".jsonl"));
        zip.write(rows(part));
      }
    }
    return packed.toByteArray();
  }

  @Test
  public void aZipArchiveWithADamagedDirectoryIsRefused() throws IOException {
    byte[] zip = zip();
    assertEquals(300, read(zip).events().size());
    zip[new String(zip, ISO_8859_1).lastIndexOf("PK\1\2")] = 'X';

    assertThat(
        assertThrows(BadInput.class, () -> read(zip)).getMessage(), containsString("damaged"));
  }

  @Test
  public void aTarArchiveWithAWipedOrDamagedHeaderIsRefused() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(packed)) {
      for (int part = 0; part < 3; part++) {
        TarArchiveEntry entry = new TarArchiveEntry("part" + part + ".jsonl");
        entry.setSize(rows(part).length);
        tar.putArchiveEntry(entry);
        tar.write(rows(part));
        tar.closeArchiveEntry();
      }
    }
    byte[] wiped = packed.toByteArray();
    byte[] hidden = packed.toByteArray();
    assertEquals(300, read(wiped).events().size());
    int second = new String(wiped, ISO_8859_1).indexOf("part1");
    Arrays.fill(wiped, second, second + 512, (byte) 0);
    hidden[second] = '_';

    for (byte[] tar : List.of(wiped, hidden)) {
      assertThat(
          assertThrows(BadInput.class, () -> read(tar)).getMessage(), containsString("damaged"));
    }
  }
}
