package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * An input as ASCII-compatible bytes: unzipped, and turned into UTF-8 if its encoding has wide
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
    int markLength) {
  public static Decoded open(InputStream raw, @Nullable String encoding) throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, 2);
    byte[] first = peek(in, 2);
    boolean zipped = startsWith(first, 0x1F, 0x8B);
    if (zipped) {
      try {
        in = new PushbackInputStream(unzip(in), 2);
        first = peek(in, 2);
      } catch (EOFException | ZipException e) {
        throw new BadInput("the gzip stream is cut off or damaged before its first record", e);
      }
    }
    if (startsWith(first, 0xEF, 0xBB)) {
      return new Decoded(in, UTF_8.name(), UTF_8.name(), !zipped, 3);
    }
    Charset charset = wideCharset(first);
    if (charset == null && encoding != null) {
      charset = Charset.forName(encoding);
    }
    if (charset == null) {
      return new Decoded(in, null, null, !zipped, 0);
    }
    if (charset.equals(UTF_8)
        || (charset.canEncode() && charset.newEncoder().maxBytesPerChar() == 1)) {
      return new Decoded(in, charset.name(), charset.name(), !zipped, 0);
    }
    InputStream utf8 =
        ReaderInputStream.builder()
            .setReader(new InputStreamReader(in, charset))
            .setCharset(UTF_8)
            .get();
    return new Decoded(utf8, UTF_8.name(), charset.name(), false, 0);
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

  /**
   * The JDK looks for a further gzip member only if bytes are available, which on a pipe they may
   * not be yet.
   */
  private static InputStream unzip(InputStream in) throws IOException {
    return new GZIPInputStream(
        new FilterInputStream(in) {
          @Override
          public int available() {
            return 1;
          }
        },
        1 << 16);
  }

  private static byte[] peek(PushbackInputStream in, int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    in.unread(bytes);
    return bytes;
  }
}
