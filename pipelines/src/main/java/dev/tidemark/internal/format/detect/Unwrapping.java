package dev.tidemark.internal.format.detect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.LineFramer;
import dev.tidemark.internal.record.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes each line that a job has handed back into the record that it holds. */
abstract class Unwrapping implements Framer {
  private final Framer lines;

  Unwrapping(InputStream in, long offset, long line) {
    lines = new LineFramer(in, offset, line, null);
  }

  /** None if the line is no JSON object. */
  static Map<String, Json.Member> membersOf(String line) {
    Map<String, Json.Member> members = new LinkedHashMap<>();
    try {
      Json.members(line).forEach(member -> members.put(member.name(), member));
      return members;
    } catch (UncheckedIOException e) {
      return Map.of();
    }
  }

  /** Null for a line that belongs to another input. */
  abstract @Nullable Frame unwrap(Frame line, Map<String, Json.Member> members) throws IOException;

  @Override
  public final @Nullable Frame next() throws IOException {
    Frame line = lines.next();
    if (line == null || line.problem() != null || line.size() == 0) {
      return line;
    }
    Frame record = unwrap(line, membersOf(new String(line.bytes(), UTF_8)));
    return record == null ? line.withBytes(new byte[0]) : record;
  }

  @Override
  public final long offset() {
    return lines.offset();
  }

  @Override
  public final long line() {
    return lines.line();
  }
}
