package dev.tidemark.internal.format;

import dev.tidemark.internal.format.compression.Compression;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Words;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** What the framers of text share: a window on the stream that never outgrows a record's limit. */
public abstract class TextFramer implements Framer {
  protected static final int END = -1;
  private static final int KEPT_OF_OVERSIZED = 1024;

  private final InputStream in;
  private byte[] buffer = new byte[1 << 16];
  private Frame reused = new Frame(buffer, 0, 0, 0, null, true);

  /** Indexes named {@code at} count from here, the start of the current record. */
  private int start;

  private int filled;
  private long offset;
  private long line;
  private final Lookahead lookahead = new Lookahead();
  private boolean changed = true;
  private int nonAscii = -1;
  private boolean drained;
  private @Nullable String damage;
  private @Nullable String problem;

  protected TextFramer(InputStream in, long offset, long line) {
    this.in = in;
    this.offset = offset;
    this.line = line;
  }

  @Override
  public final long offset() {
    return offset;
  }

  @Override
  public final long line() {
    return line;
  }

  protected final void countLines(int lines) {
    line += lines;
  }

  /** Whether nothing is left, not even damage to report. */
  protected final boolean atEnd() throws IOException {
    return peek(0) == END && damage == null;
  }

  /** Takes this many bytes as a record. */
  protected final Frame take(int length, long position) throws IOException {
    int following = peek(length);
    if (following == END && damage != null) {
      problem = damage;
      damage = null;
    }
    int kept = length > Limits.RECORD_BYTES ? shorten(length) : length;
    Frame frame =
        problem == null && following != END
            ? reused.moveTo(start, start + kept, position, nextNonAscii())
            : new Frame(buffer, start, start + kept, position, problem, following != END);
    problem = null;
    consume(kept);
    line++;
    return frame;
  }

  /** Moves past the lines at hand that end in a line feed and lack a mark, up to an offset. */
  final void skipLinesWithout(byte mark, long target) {
    while (offset < target) {
      int found = lookahead().nextBreakOr(mark, start);
      found += found + 1 < filled && buffer[found] == '\r' && buffer[found + 1] == '\n' ? 1 : 0;
      if (found == filled || buffer[found] != '\n') {
        return;
      }
      consume(found + 1 - start);
      line++;
    }
  }

  /** One search serves all records up to what it finds. */
  private int nextNonAscii() {
    if (nonAscii < start) {
      nonAscii = Words.indexOfNonAscii(buffer, start, filled);
    }
    return nonAscii;
  }

  private void bufferChanged() {
    changed = true;
    nonAscii = -1;
  }

  private Lookahead lookahead() {
    if (changed) {
      changed = false;
      lookahead.reset(buffer, start, filled);
    }
    return lookahead;
  }

  /** The next line break or this mark, the end of input, or some place past the size limit. */
  final int nextBreakOr(byte mark, int from) throws IOException {
    int at = from;
    do {
      int found = lookahead().nextBreakOr(mark, start + at);
      if (found < filled) {
        return found - start;
      }
      at = filled - start;
    } while (at <= Limits.RECORD_BYTES && fill());
    return at;
  }

  /** Drops the middle of an oversized record, and returns where {@code at} has moved to. */
  protected final int shorten(int at) {
    System.arraycopy(buffer, start + at, buffer, start + KEPT_OF_OVERSIZED, filled - start - at);
    bufferChanged();
    filled -= at - KEPT_OF_OVERSIZED;
    offset += at - KEPT_OF_OVERSIZED;
    problem = Limits.RECORD_TOO_LONG;
    return KEPT_OF_OVERSIZED;
  }

  protected final void consume(int length) {
    start += length;
    offset += length;
  }

  protected final int peek(int at) throws IOException {
    return start + at < filled ? buffer[start + at] & 0xFF : peekFurther(at);
  }

  private int peekFurther(int at) throws IOException {
    while (start + at >= filled) {
      if (!fill()) {
        return END;
      }
    }
    return buffer[start + at] & 0xFF;
  }

  final boolean isAtHand(int at) {
    return start + at < filled;
  }

  private boolean fill() throws IOException {
    if (drained) {
      return false;
    }
    bufferChanged();
    if (filled == buffer.length - 1) {
      byte[] target = start < buffer.length / 2 ? new byte[buffer.length * 2] : buffer;
      System.arraycopy(buffer, start, target, 0, filled - start);
      buffer = target;
      reused = new Frame(buffer, 0, 0, 0, null, true);
      filled -= start;
      start = 0;
    }
    try {
      int read = in.read(buffer, filled, buffer.length - 1 - filled);
      drained = read < 0;
      filled += Math.max(read, 0);
    } catch (Compression.Damaged e) {
      drained = true;
      damage = e.getMessage() + " here, and whatever followed is missing";
    }
    return !drained;
  }
}
