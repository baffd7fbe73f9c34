package dev.tidemark.internal.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.record.FieldPaths;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Walks through the wrapper, holding no more of it than one value. */
final class ArrayFramer extends JsonFramer {
  private static final int LONGEST_NAME = 1000;
  private final JsonWrapperFormat format;

  /** The paths of the objects that are open, the innermost first. */
  private final Deque<String> objects = new ArrayDeque<>();

  /** The inherited members that this document has had so far, as JSON. */
  private final ByteWriter members = new ByteWriter();

  private byte[] inheritance = {'{', '}'};
  private String name = "";
  private @Nullable String array;
  private boolean firstElement;
  private boolean found;
  private long documentStart;

  ArrayFramer(JsonWrapperFormat format, InputStream in, long offset, long line) {
    super(in, offset, line);
    this.format = format;
  }

  @Override
  public @Nullable Frame next() throws IOException {
    while (true) {
      skip(" \t\r\n,:");
      if (peek(0) == END) {
        boolean open = !objects.isEmpty();
        objects.clear();
        array = null;
        return !atEnd()
            ? value()
            : open ? lost(offset(), new Unreadable("the JSON document is cut off here")) : null;
      }
      Frame frame = array == null ? stepInWrapper() : stepInArray(array);
      if (frame != null) {
        return frame;
      }
    }
  }

  private @Nullable Frame stepInArray(String arrayPath) throws IOException {
    if (peek(0) == ']') {
      consume(1);
      array = null;
      return null;
    }
    Frame element = value();
    if (arrayPath.equals(format.path())) {
      return members.size() == 0
          ? element
          : element.withBytes(Json.merged(inheritance, element.bytes()));
    }
    boolean rival =
        firstElement
            && !format.guessedBy().isEmpty()
            && Outline.has(
                new Outline(new ByteArrayInputStream(element.bytes())).fields, format.guessedBy());
    firstElement = false;
    return rival
        ? lost(
            element.position(),
            Unreadable.concerningFile(JsonWrapperFormat.several(List.of(format.path(), arrayPath))))
        : null;
  }

  private @Nullable Frame stepInWrapper() throws IOException {
    int next = peek(0);
    if (objects.isEmpty() && next == '{') {
      documentStart = offset();
      found = false;
      members.reset();
    } else if (objects.isEmpty() && next != '[' && next != ']') {
      Frame stray = value();
      return new Frame(stray.bytes(), stray.position(), "not a JSON document");
    }
    if (next == '"') {
      String spelt = string();
      name = FieldPaths.normal(spelt);
      if (format.inherited().contains(objects.getFirst() + name)) {
        inherit(objects.getFirst() + spelt);
      }
      return null;
    }
    if (next == '{' && objects.size() == Limits.JSON_DEPTH) {
      var unused = value();
      return null;
    }
    consume(1);
    if (next == '{') {
      objects.push(objects.isEmpty() ? "" : objects.getFirst() + name + ".");
    } else if (next == '[' && !objects.isEmpty()) {
      array = objects.getFirst() + name;
      found |= array.equals(format.path());
      firstElement = true;
      inheritance = members.size() == 0 ? new byte[] {'{', '}'} : closed(members.toByteArray());
    } else if (next == '}') {
      objects.pop();
      if (objects.isEmpty() && !found) {
        return lost(
            documentStart,
            new Unreadable(
                "the JSON document has no array "
                    + Unreadable.quote(format.path())
                    + " for --records"));
      }
    }
    return null;
  }

  private static byte[] closed(byte[] object) {
    byte[] whole = Arrays.copyOf(object, object.length + 1);
    whole[object.length] = '}';
    return whole;
  }

  /** Copies the value that follows, if the string just read was a name and the value is simple. */
  private void inherit(String path) throws IOException {
    skip(" \t\r\n");
    if (peek(0) != ':') {
      return;
    }
    skip(": \t\r\n");
    if (peek(0) == '{' || peek(0) == '[') {
      return;
    }
    members.write(members.size() == 0 ? '{' : ',');
    members.write('"');
    members.write(JsonStringEncoder.getInstance().quoteAsUTF8(path));
    members.write('"');
    members.write(':');
    boolean inString = false;
    boolean escaped = false;
    for (int next = peek(0);
        next != END && (inString || (next != ',' && next != '}'));
        next = peek(0)) {
      // Past the limit it is no longer JSON, and its records are rejected.
      if (members.size() < Limits.RECORD_BYTES) {
        members.write(next);
      }
      inString ^= next == '"' && !escaped;
      escaped = !escaped && next == '\\';
      consume(1);
    }
  }

  private String string() throws IOException {
    ByteWriter text = new ByteWriter();
    consume(1);
    for (boolean escaped = false; peek(0) != END && (escaped || peek(0) != '"'); consume(1)) {
      if (text.size() < LONGEST_NAME) {
        text.write(peek(0));
      }
      escaped = !escaped && peek(0) == '\\';
    }
    consume(peek(0) == END ? 0 : 1);
    String raw = new String(text.toByteArray(), UTF_8);
    try (JsonParser parser = Json.FACTORY.createParser('"' + raw + '"')) {
      parser.nextToken();
      return parser.getText();
    } catch (JsonProcessingException e) {
      return raw;
    }
  }

  private Frame lost(long position, Unreadable problem) {
    countLines(1);
    return Frame.lost(position, problem);
  }
}
