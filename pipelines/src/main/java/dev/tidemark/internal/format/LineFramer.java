package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.record.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Cuts text at line breaks, other than those in quoted cells, and skips comments. */
public final class LineFramer extends TextFramer {
  private final byte[] comment;
  private final char delimiter;
  private final byte quote;
  private final boolean backslashes;

  public LineFramer(InputStream in, long offset, long line, @Nullable String comment) {
    this(in, offset, line, comment, ',', Quoting.NONE);
  }

  public LineFramer(
      InputStream in,
      long offset,
      long line,
      @Nullable String comment,
      char delimiter,
      Quoting quoting) {
    super(in, offset, line);
    this.comment = Objects.toString(comment, "").getBytes(UTF_8);
    this.delimiter = delimiter;
    quote = quoting.mark();
    backslashes = quoting.hasBackslashes();
  }

  @Override
  public @Nullable Frame next() throws IOException {
    while (!atEnd()) {
      boolean skip = atComment();
      long position = super.line();
      Frame frame = take(endOfRow(!skip), position);
      int after = peek(0);
      if (after == '\r') {
        // To look for a line feed, the buffer may be reused.
        frame = isAtHand(1) ? frame : frame.kept();
        consume(peek(1) == '\n' ? 2 : 1);
      } else if (after != END) {
        consume(1);
      }
      if (!skip || frame.problem() != null) {
        return frame;
      }
    }
    return null;
  }

  @Override
  public void skipTo(long target) throws IOException {
    boolean more = true;
    while (more && offset() < target) {
      skipLinesWithout(quote, target);
      more = offset() >= target || next() != null;
    }
  }

  @Override
  public boolean followsLines() {
    return true;
  }

  private boolean atComment() throws IOException {
    for (int at = 0; at < comment.length; at++) {
      if (peek(at) != (comment[at] & 0xFF)) {
        return false;
      }
    }
    return comment.length > 0;
  }

  private int endOfRow(boolean mayQuote) throws IOException {
    boolean quotes = mayQuote;
    int at = 0;
    while (true) {
      at = nextBreakOr(quote, at);
      if (at > Limits.RECORD_BYTES) {
        at = shorten(at);
        quotes = false;
        continue;
      }
      if (peek(at) != quote || quote == Quoting.NO_MARK) {
        return at;
      }

      int closed = quotes && opensCell(at) ? afterQuoted(at) : END;
      at = closed == END ? at + 1 : closed;
    }
  }

  private boolean opensCell(int mark) throws IOException {
    int at = mark - 1;
    while (at >= 0 && peek(at) == ' ' && delimiter != ' ') {
      at--;
    }
    return at < 0 || peek(at) == delimiter;
  }

  /**
   * Where a quoted cell ends. One that never closes properly is not allowed to swallow later rows.
   */
  private int afterQuoted(int mark) throws IOException {
    int breaks = 0;
    for (int at = nextBreakOr(quote, mark + 1);
        at <= Limits.RECORD_BYTES && peek(at) != END;
        at = nextBreakOr(quote, at + 1)) {
      if (peek(at) != quote) {
        breaks += peek(at) == '\r' && peek(at + 1) == '\n' ? 0 : 1;
      } else if (!backslashes || !isEscaped(at)) {
        if (peek(at + 1) == quote) {
          at++;
        } else if (closesCell(at)) {
          countLines(breaks);
          return at + 1;
        } else {
          break;
        }
      }
    }
    return END;
  }

  private boolean isEscaped(int mark) throws IOException {
    int at = mark;
    while (peek(at - 1) == '\\') {
      at--;
    }
    return (mark - at) % 2 == 1;
  }

  private boolean closesCell(int mark) throws IOException {
    int at = mark + 1;
    while (at <= Limits.RECORD_BYTES && peek(at) == ' ' && delimiter != ' ') {
      at++;
    }
    int next = peek(at);
    return next == END || next == '\n' || next == '\r' || next == delimiter;
  }
}
