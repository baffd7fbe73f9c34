package dev.tidemark.internal.format.json;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.TextFramer;
import dev.tidemark.internal.record.Limits;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Cuts out JSON values wherever their lines break: those of an array, or one after another. */
class JsonFramer extends TextFramer {
  JsonFramer(InputStream in, long offset, long line) {
    super(in, offset, line);
  }

  @Override
  public @Nullable Frame next() throws IOException {
    skip(" \t\r\n,[]");
    return atEnd() ? null : value();
  }

  final void skip(String characters) throws IOException {
    while (peek(0) != END && characters.indexOf(peek(0)) >= 0) {
      consume(1);
    }
  }

  final Frame value() throws IOException {
    long position = offset();
    return take(endOfValue(), position);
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
}
