package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.format.compression.Decoded;
import dev.tidemark.internal.record.spelling.Epochs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The first bytes of an input, and all else that may tell its format. */
public final class Head {
  public static final String WESTERN = "windows-1252";
  public static final int BYTES = 256 << 10;
  private static final int MOST_LINES = 20;

  public final ReadOptions options;
  public final Selection selection;
  public final String charset;

  /** Whether the input is a file, or in an archive, as opposed to a stream that is still coming. */
  public final boolean isComplete;

  /** The file that holds the input as it is, if there is one. */
  public final @Nullable Location file;

  /** The guesses that a user should hear of. */
  public final List<String> notes = new ArrayList<>();

  private final byte[] bytes;
  private final String text;
  private long offset;
  private long line = 1;

  public Head(
      byte[] bytes,
      Decoded input,
      ReadOptions options,
      Selection selection,
      boolean isComplete,
      @Nullable Location file)
      throws IOException {
    this.bytes = bytes;
    this.options = options;
    this.selection = selection;
    this.isComplete = isComplete;
    this.file = file;
    charset = input.charset() != null ? input.charset() : likelyCharset(bytes);
    offset = Math.min(input.markLength(), bytes.length);
    Framer lines = new LineFramer(rest(), offset, line, null);
    for (int skipped = 0; skipped < options.skipLines() && lines.next() != null; skipped++) {
      offset = lines.offset();
      line = lines.line();
    }
    text = new String(bytes, (int) offset, bytes.length - (int) offset, ISO_8859_1);
  }

  private static String likelyCharset(byte[] head) {
    int end = 0;
    while (end < head.length && head[end] != '\n' && head[end] != '\r') {
      end++;
    }
    return new Frame(Arrays.copyOf(head, end), 0, null).isUtf8() ? UTF_8.name() : WESTERN;
  }

  public byte[] bytes() {
    return bytes;
  }

  /** The first whole lines, in UTF-8, whatever the options say to skip. */
  public List<String> firstLines() {
    String all = new String(bytes, UTF_8);
    return all.substring(0, bytes.length < BYTES ? all.length() : all.lastIndexOf('\n') + 1)
        .lines()
        .limit(10 * MOST_LINES)
        .toList();
  }

  /** What follows the skipped lines, one character to a byte. */
  public String text() {
    return text;
  }

  /** The first lines that are neither blank nor comments. */
  public List<String> lines() {
    String comment = options.comment();
    return text.lines()
        .filter(row -> !row.isBlank() && (comment == null || !row.startsWith(comment)))
        .map(String::strip)
        .limit(MOST_LINES)
        .toList();
  }

  public InputStream rest() {
    return new ByteArrayInputStream(bytes, (int) offset, bytes.length - (int) offset);
  }

  public Framer framer(Format format) throws IOException {
    return format.framer(rest(), offset, line, options.comment());
  }

  /** Whether the user speaks of columns, which a log then keeps whatever else it looks like. */
  public boolean wantsColumns() {
    return options.wantsColumns(selection);
  }

  /** The input in this format, from after the skipped lines. */
  public Dialect in(Format format) {
    return in(format, offset, line);
  }

  public Dialect in(Format format, long firstOffset, long firstLine) {
    return new Dialect(
        format,
        format.isText() ? charset : UTF_8.name(),
        options,
        Epochs.ANY,
        firstOffset,
        firstLine,
        Map.of());
  }
}
