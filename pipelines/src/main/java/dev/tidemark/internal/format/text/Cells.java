package dev.tidemark.internal.format.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Quoting;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.Words;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Splits one row of delimited UTF-8 text, and makes strings only of the cells that are asked for.
 */
public final class Cells {
  private static final Pattern DATE_THEN_TIME =
      Pattern.compile("\\d{1,4}[-/.]\\d\\d?[-/.]\\d{1,4} \\d\\d?:\\S+( [AaPp][Mm](?!\\S))?");
  private final byte delimiter;
  private final byte quote;
  private final boolean backslashes;
  private final boolean joinsDateAndTime;

  /** The column that takes the rest of the row, or -1. */
  private final int textColumn;

  private boolean hasLineBreak;
  private byte[] row = {};
  private int end;
  private int length;
  private int[] starts;
  private int[] ends;
  private boolean[] quoted;
  private int count;
  private int cellBytes;

  Cells(char delimiter, Quoting quoting, DelimitedFormat.Spaced spaced, int expectedCount) {
    this.delimiter = (byte) delimiter;
    quote = quoting.mark();
    backslashes = quoting.hasBackslashes();
    joinsDateAndTime = spaced.joinsDateAndTime() && delimiter == ' ';
    textColumn = spaced.endsInText() ? expectedCount - 1 : -1;
    starts = new int[expectedCount + 1];
    ends = new int[starts.length];
    quoted = new boolean[starts.length];
  }

  Cells split(byte[] bytes) {
    return split(bytes, 0, bytes.length);
  }

  Cells split(byte[] bytes, int from, int to) {
    row = bytes;
    end = to;
    length = to - from;
    count = 0;
    cellBytes = 0;
    hasLineBreak = false;
    int at = delimiter == ' ' || textColumn >= 0 ? from : bareCells(from);
    while (at <= to) {
      at = skipSpaces(at);
      if (delimiter == ' ' && at == to && count > 0) {
        return this;
      }
      if (count == textColumn && !isOneQuotedCell(at)) {
        add(at, withoutSpaces(at, to), false);
        return this;
      }
      at =
          at < to && bytes[at] == quote && quote != Quoting.NO_MARK
              ? quotedCell(at + 1)
              : plainCell(at);
      at = delimiter == ' ' || textColumn >= 0 ? at + 1 : bareCells(at + 1);
    }
    return this;
  }

  /**
   * Takes cells while they have no quote or space at their ends, and says where the next starts.
   */
  private int bareCells(int from) {
    byte[] bytes = row;
    int at = from;
    int found = count;
    while (at < end && found < Math.min(starts.length, Limits.COLUMNS) && isBare(bytes[at])) {
      int next = Words.indexOf(bytes, at, end, delimiter);
      if (next > at && !isBare(bytes[next - 1])) {
        break;
      }
      starts[found] = at;
      ends[found] = next;
      quoted[found++] = false;
      at = next + 1;
    }
    cellBytes += at - from - (found - count);
    count = found;
    return at;
  }

  private boolean isBare(byte letter) {
    return (letter & 0xFF) > ' ' && letter != quote;
  }

  private int plainCell(int from) {
    int at = Words.indexOf(row, from, end, delimiter);
    at = joinsDateAndTime ? afterAnyTime(from, at) : at;
    add(from, withoutSpaces(from, at), false);
    return at;
  }

  /** A date and its time are one cell even where spaces separate cells. */
  private int afterAnyTime(int from, int to) {
    if (to + 1 >= end || !Character.isDigit(row[from]) || !Character.isDigit(row[to + 1])) {
      return to;
    }
    Matcher time =
        DATE_THEN_TIME.matcher(new String(row, from, Math.min(64, end - from), ISO_8859_1));
    return time.lookingAt() ? from + time.end() : to;
  }

  private int withoutSpaces(int from, int to) {
    int last = to;
    while (last > from && (row[last - 1] == ' ' || row[last - 1] == '\t')) {
      last--;
    }
    return last;
  }

  private boolean isOneQuotedCell(int from) {
    return from < end
        && quote != Quoting.NO_MARK
        && row[from] == quote
        && Words.indexOf(row, from + 1, end, quote) == withoutSpaces(from, end) - 1;
  }

  private int quotedCell(int from) {
    for (int at = from; at < end; at++) {
      at = backslashes ? at : Words.indexOfBreakOr(row, at, end, quote);
      if (at == end) {
        break;
      }
      if (row[at] != quote) {
        hasLineBreak |= row[at] == '\n' || row[at] == '\r';
        at += backslashes && row[at] == '\\' ? 1 : 0;
        continue;
      }
      if (at + 1 < end && row[at + 1] == quote) {
        at++;
        continue;
      }
      add(from, at, true);
      int next = delimiter == ' ' ? at + 1 : skipSpaces(at + 1);
      if (next < end && row[next] != delimiter) {
        throw new Unreadable(
            "text follows the closing quote of column "
                + count
                + " (if quotes are plain text here, give --quote none)");
      }
      return next;
    }
    throw new Unreadable("the quote that opens column " + (count + 1) + " is never closed");
  }

  private int skipSpaces(int from) {
    int at = from;
    while (at < end && (row[at] == ' ' || (row[at] == '\t' && delimiter != '\t'))) {
      at++;
    }
    return at;
  }

  private void add(int from, int to, boolean inQuotes) {
    if (count >= Math.min(starts.length, Limits.COLUMNS)) {
      grow();
    }
    cellBytes += to - from;
    starts[count] = from;
    ends[count] = to;
    quoted[count++] = inQuotes;
  }

  private void grow() {
    if (count == Limits.COLUMNS) {
      throw new Unreadable(Limits.TOO_MANY_COLUMNS);
    }
    starts = Arrays.copyOf(starts, count * 2);
    ends = Arrays.copyOf(ends, count * 2);
    quoted = Arrays.copyOf(quoted, count * 2);
  }

  public char delimiter() {
    return (char) delimiter;
  }

  /** Whether a row has this delimiter at all. */
  public boolean mayDivide(byte[] bytes) {
    return Words.indexOf(bytes, 0, bytes.length, delimiter) < bytes.length;
  }

  /** Whether a quoted cell goes over several lines. */
  boolean hasLineBreak() {
    return hasLineBreak;
  }

  /** The number of cells in a row, or 0 if it cannot be split this way. */
  public int countIn(byte[] bytes) {
    try {
      return split(bytes).count;
    } catch (Unreadable e) {
      return 0;
    }
  }

  int count() {
    return count;
  }

  /** The number of cells up to the last one that is not empty. */
  int filled() {
    int filled = count;
    while (filled > 0 && starts[filled - 1] == ends[filled - 1]) {
      filled--;
    }
    return filled;
  }

  String get(int index) {
    if (index >= count) {
      return "";
    }
    String text = new String(row, starts[index], ends[index] - starts[index], UTF_8);
    return quoted[index] && (backslashes || text.indexOf(quote) >= 0) ? unescape(text) : text;
  }

  /** Any cell without escapes is given as this view. */
  Value value(int index, Value.Utf8 view) {
    if (index >= count) {
      return Value.Text.EMPTY;
    }
    return quoted[index]
            && (backslashes || Words.indexOf(row, starts[index], ends[index], quote) < ends[index])
        ? new Value.Text(get(index), false)
        : view.moveTo(row, starts[index], ends[index], false);
  }

  /** Whether the row is nothing but its cells and one delimiter between each two. */
  boolean isBare() {
    return cellBytes + count - 1 == length;
  }

  boolean isQuoted(int index) {
    return index < count && quoted[index];
  }

  private String unescape(String text) {
    StringBuilder plain = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at++) {
      char next = text.charAt(at);
      boolean escapes =
          next == quote
              || (backslashes
                  && next == '\\'
                  && (text.charAt(at + 1) == quote || text.charAt(at + 1) == '\\'));
      at += escapes ? 1 : 0;
      plain.append(text.charAt(at));
    }
    return plain.toString();
  }

  /** Writes a cell as the inside of a JSON string. */
  void writeEscaped(int index, ByteWriter out) {
    if (index >= count) {
      return;
    }
    for (int at = starts[index]; at < ends[index]; at++) {
      if (row[at] == '"'
          || row[at] == quote
          || row[at] == '\\'
          || (row[at] >= 0 && row[at] < ' ')) {
        out.write(JsonStringEncoder.getInstance().quoteAsUTF8(get(index)));
        return;
      }
    }
    out.write(row, starts[index], ends[index] - starts[index]);
  }

  List<String> all() {
    return IntStream.range(0, count).mapToObj(this::get).toList();
  }
}
