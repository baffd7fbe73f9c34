package dev.tidemark.internal.format.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.LineFramer;
import dev.tidemark.internal.format.NestedReader;
import dev.tidemark.internal.record.Json;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * JSON objects, one after another or in one array.
 *
 * @param spansLines false for JSON Lines, where a broken record costs only its own line
 */
public record JsonFormat(boolean spansLines) implements Format {
  public static final JsonFormat LINES = new JsonFormat(false);
  private static final Pattern ARRAY = Pattern.compile("\\s*\\[\\s*[{\\]]");

  public static @Nullable Dialect recognise(Head head) {
    List<String> lines = head.lines();

    if (lines.isEmpty()) {
      return head.in(LINES);
    }
    if (head.options.delimiter() != null) {
      return null;
    }
    String first = lines.get(0);
    if ((first.startsWith("{") && lines.size() > 1 && lines.get(1).startsWith("\""))
        || ARRAY.matcher(head.text()).lookingAt()
        || isGlued(first)) {
      return head.in(new JsonFormat(true));
    }
    return first.startsWith("{\"")
            || lines.stream().filter(row -> row.startsWith("{")).count() * 2 >= lines.size()
        ? head.in(LINES)
        : null;
  }

  /** Whether a second object follows the first on its line. */
  private static boolean isGlued(String line) {
    try (JsonParser parser = Json.FACTORY.createParser(line)) {
      return parser.nextToken() == JsonToken.START_OBJECT
          && parser.skipChildren().nextToken() == JsonToken.START_OBJECT;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public Framer framer(InputStream in, long offset, long line, @Nullable String comment) {
    return spansLines
        ? new JsonFramer(in, offset, line)
        : new LineFramer(in, offset, line, comment);
  }

  @Override
  public FieldReader fields() {
    return new NestedReader(false);
  }

  @Override
  public String positionUnit() {
    return spansLines ? "byte" : "line";
  }
}
