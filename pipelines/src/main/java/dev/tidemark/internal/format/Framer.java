package dev.tidemark.internal.format;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Cuts a stream of ASCII-compatible bytes into records, keeping count of lines and bytes. */
public final class Framer {
  private static final int KEPT_OF_OVERSIZED = 1024;
  private static final int END = -1;

  private final InputStream in;
  private final Layout layout;
  private byte[] buffer = new byte[1 << 16];

  /** Indexes named {@code at} count from here, the start of the current record. */
  private int start;

  private int filled;
  private long offset;
  private long line;
  private boolean drained;
  private @Nullable String damage;
  private @Nullable String problem;

  /** Starts at a record boundary with the given byte offset and line number. */
  public Framer(InputStream in, Layout layout, long offset, long line) {
    this.in = in;
    this.layout = layout;
    this.offset = offset;
    this.line = line;
  }

  /** The offset of the next record. */
  public long offset() {
    return offset;
  }

  public long line() {
    return line;
  }

  public @Nullable Frame next() throws IOException {
    problem = null;
    boolean values = layout.syntax() == Layout.Syntax.JSON_VALUES;
    while (values && peek(0) != END && " \t\r\n,[]".indexOf(peek(0)) >= 0) {
      consume(1);
    }
    if (peek(0) == END && damage == null) {
      return null;
    }
    long position = values ? offset : line;
    int length = values ? endOfValue() : endOfRow();
    int terminator = peek(length);
    if (terminator == END && damage != null) {
      problem = damage;
      damage = null;
    }
    if (length > Limits.RECORD_BYTES) {
      length = shorten(length);
    }
    Frame frame = new Frame(Arrays.copyOfRange(buffer, start, start + length), position, problem);
    consume(
        values || terminator == END
            ? length
            : length + (terminator == '\r' && peek(length + 1) == '\n' ? 2 : 1));
    line++;
    return frame;
  }

  private int endOfRow() throws IOException {
    boolean quotes = layout.syntax() == Layout.Syntax.DELIMITED;
    int at = 0;
    while (true) {
      at = nextSpecial(at);
      if (at > Limits.RECORD_BYTES) {
        at = shorten(at);
        quotes = false;
        continue;
      }
      if (peek(at) != '"') {
        return at;
      }
      int closed = quotes && opensCell(at) ? afterQuoted(at) : END;
      at = closed == END ? at + 1 : closed;
    }
  }

  private boolean opensCell(int quote) {
    int at = quote - 1;
    while (at >= 0 && buffer[start + at] == ' ' && layout.delimiter() != ' ') {
      at--;
    }
    return at < 0 || buffer[start + at] == layout.delimiter();
  }

  /**
   * Where a quoted cell ends. One that never closes properly is not allowed to swallow later rows.
   */
  private int afterQuoted(int quote) throws IOException {
    int breaks = 0;
    for (int at = nextSpecial(quote + 1);
        at <= Limits.RECORD_BYTES && peek(at) != END;
        at = nextSpecial(at + 1)) {
      if (peek(at) != '"') {
        breaks += peek(at) == '\r' && peek(at + 1) == '\n' ? 0 : 1;
      } else if (peek(at + 1) == '"') {
        at++;
      } else if (closesCell(at)) {
        line += breaks;
        return at + 1;
      } else {
        break;
      }
    }
    return END;
  }

  private boolean closesCell(int quote) throws IOException {
    int at = quote + 1;
    while (at <= Limits.RECORD_BYTES && peek(at) == ' ' && layout.delimiter() != ' ') {
      at++;
    }
    int next = peek(at);
    return next == END || next == '\n' || next == '\r' || next == layout.delimiter();
  }

  private int endOfValue() throws IOException {
    int depth = 0;
    boolean inString = false;
    for (int at = 0; ; at++) {
      if (at > Limits.RECORD_BYTES) {
        at = shorten(at);
      }
      int next = peek(at);
      if (next == END || (at > 0 && next == '\n' && (inString || depth == 0))) {
        return at;
      }
      if (inString) {
        inString = next != '"';
        if (next == '\\' && peek(at + 1) != END) {
          at++;
        }
      } else if (next == '"') {
        inString = true;
      } else if (next == '{' || next == '[') {
        depth++;
      } else if (depth == 0 && (next == ',' || next == ']')) {
        return at;
      } else if ((next == '}' || next == ']') && --depth <= 0) {
        return at + 1;
      }
    }
  }

  /** The next line break or quote, the end of input, or some place past the size limit. */
  private int nextSpecial(int from) throws IOException {
    int at = from;
    do {
      byte[] bytes = buffer;
      for (int i = start + at; i < filled; i++) {
        byte next = bytes[i];
        if (next <= '"' && (next == '\n' || next == '\r' || next == '"')) {
          return i - start;
        }
      }
      at = filled - start;
    } while (at <= Limits.RECORD_BYTES && fill());
    return at;
  }

  /** Drops the middle of an oversized record, and returns where {@code at} has moved to. */
  private int shorten(int at) {
    System.arraycopy(buffer, start + at, buffer, start + KEPT_OF_OVERSIZED, filled - start - at);
    filled -= at - KEPT_OF_OVERSIZED;
    offset += at - KEPT_OF_OVERSIZED;
    problem = Limits.RECORD_TOO_LONG;
    return KEPT_OF_OVERSIZED;
  }

  private void consume(int length) {
    start += length;
    offset += length;
  }

  private int peek(int at) throws IOException {
    while (start + at >= filled) {
      if (!fill()) {
        return END;
      }
    }
    return buffer[start + at] & 0xFF;
  }

  private boolean fill() throws IOException {
    if (drained) {
      return false;
    }
    if (filled == buffer.length) {
      byte[] target = start < buffer.length / 2 ? new byte[buffer.length * 2] : buffer;
      System.arraycopy(buffer, start, target, 0, filled - start);
      buffer = target;
      filled -= start;
      start = 0;
    }
    try {
      int read = in.read(buffer, filled, buffer.length - filled);
      drained = read < 0;
      filled += Math.max(read, 0);
    } catch (EOFException | ZipException e) {
      drained = true;
      damage = "the gzip stream is cut off or damaged here, and whatever followed is missing";
    }
    return !drained;
  }
}
