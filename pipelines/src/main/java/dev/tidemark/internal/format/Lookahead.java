package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

/**
 * Finds the next line feed, carriage return or quote in a buffer. It searches a copy that is a
 * string, for which the JDK has vector instructions, and remembers what it has found further on.
 */
final class Lookahead {
  private String text = "";

  /** Where the text starts in the buffer. */
  private int base;

  private int lineFeed;
  private int carriageReturn;
  private int mark;
  private int searchedFrom;

  /** To be called whenever the buffer has changed. */
  void reset(byte[] buffer, int from, int to) {
    text = new String(buffer, from, to - from, ISO_8859_1);
    base = from;
    forget();
  }

  private void forget() {
    lineFeed = -1;
    carriageReturn = -1;
    mark = -1;
  }

  /** Where a line break or this mark, which is always the same, is next; or the buffer's end. */
  int nextBreakOr(byte wanted, int from) {
    if (from < searchedFrom) {
      forget();
    }
    searchedFrom = from;
    if (lineFeed < from) {
      lineFeed = next('\n', from);
    }
    if (carriageReturn < from) {
      carriageReturn = next('\r', from);
    }
    if (mark < from) {
      mark = wanted == '\n' ? Integer.MAX_VALUE : next(wanted & 0xFF, from);
    }
    return Math.min(lineFeed, Math.min(carriageReturn, mark));
  }

  private int next(int letter, int from) {
    int found = text.indexOf(letter, from - base);
    return base + (found < 0 ? text.length() : found);
  }
}
