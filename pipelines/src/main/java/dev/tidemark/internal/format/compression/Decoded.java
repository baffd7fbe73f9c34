package dev.tidemark.internal.format.compression;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.record.BadInput;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * An input as ASCII-compatible bytes: decompressed, and turned into UTF-8 if its encoding has wide
 * characters.
 *
 * @param charset the encoding of {@code bytes}, if it is known yet
 * @param source the encoding of the input itself, if it is known yet
 * @param verbatim whether an offset in {@code bytes} is the same offset in the input
 * @param markLength the length of the byte-order mark that {@code bytes} still starts with
 */
public record Decoded(
    InputStream bytes,
    @Nullable String charset,
    @Nullable String source,
    boolean verbatim,
    int markLength,
    boolean isCompressed)
    implements Closeable {
  public static Decoded open(InputStream raw, @Nullable String encoding) throws IOException {
    try {
      return decode(raw, encoding);
    } catch (Compression.Damaged e) {
      throw new BadInput(e.getMessage() + " before its first record", e);
    }
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }

  private static Decoded decode(InputStream raw, @Nullable String encoding) throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, Compression.LONGEST_MAGIC);
    Compression compression = Compression.of(in);
    boolean compressed = compression != null;
    if (compression != null) {
      in = new PushbackInputStream(compression.open(in), Compression.LONGEST_MAGIC);
      if (Compression.of(in) != null) {
        throw new BadInput("it is compressed twice; decompress it once first");
      }
    }
    byte[] first = peek(in, 2);
    if (startsWith(first, 0xEF, 0xBB)) {
      return new Decoded(in, UTF_8.name(), UTF_8.name(), !compressed, 3, compressed);
    }
    Charset charset = wideCharset(first);
    if (charset == null && encoding != null) {
      charset = Charset.forName(encoding);
    }
    if (charset == null) {
      return new Decoded(in, null, null, !compressed, 0, compressed);
    }
    if (charset.equals(UTF_8)
        || (charset.canEncode() && charset.newEncoder().maxBytesPerChar() == 1)) {
      return new Decoded(in, charset.name(), charset.name(), !compressed, 0, compressed);
    }
    InputStream utf8 =
        ReaderInputStream.builder()
            .setReader(new InputStreamReader(in, charset))
            .setCharset(UTF_8)
            .get();
    return new Decoded(utf8, UTF_8.name(), charset.name(), false, 0, compressed);
  }

  private static @Nullable Charset wideCharset(byte[] first) {
    if (startsWith(first, 0xFF, 0xFE) || startsWith(first, 0xFE, 0xFF)) {
      return StandardCharsets.UTF_16;
    }
    if (first.length < 2 || (first[0] == 0) == (first[1] == 0)) {
      return null;
    }
    return first[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }

  private static boolean startsWith(byte[] bytes, int first, int second) {
    return bytes.length == 2 && bytes[0] == (byte) first && bytes[1] == (byte) second;
  }

  private static byte[] peek(PushbackInputStream in, int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    in.unread(bytes);
    return bytes;
  }
}
