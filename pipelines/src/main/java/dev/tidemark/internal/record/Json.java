package dev.tidemark.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.tidemark.internal.codec.ByteWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** The one JSON configuration, with the limits applied and numbers kept as written. */
public final class Json {
  public static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .rootValueSeparator("")
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Limits.JSON_DEPTH)
                  .maxNumberLength(Limits.NUMBER_LENGTH)
                  .build())
          .streamWriteConstraints(
              StreamWriteConstraints.builder().maxNestingDepth(Limits.JSON_DEPTH).build())
          .build();

  /** For our own output, which wraps a record in a level or two more. */
  static final JsonFactory OUTPUT = new JsonFactory();

  private static final Pattern STRING_OR_NON_NUMBER =
      Pattern.compile("(?s)\"(?:[^\"\\\\]++|\\\\.)*+\"|[-+]?[NI][A-Za-z]*");
  private static final int MOST_PATHS = 100;

  private Json() {}

  /** One member of an object; {@code text} is a string's content, or any other value as JSON. */
  public record Member(String name, String text, boolean isString) {
    public boolean isNull() {
      return !isString && text.equals("null");
    }
  }

  /** The members of an object that this program wrote. */
  public static List<Member> members(String object) {
    List<Member> members = new ArrayList<>();
    try (JsonParser parser = OUTPUT.createParser(object)) {
      parser.nextToken();
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String name = parser.currentName();
        JsonToken token = parser.nextToken();
        int from = (int) parser.currentTokenLocation().getCharOffset();
        String text =
            token.isStructStart()
                ? object.substring(
                    from, (int) parser.skipChildren().currentLocation().getCharOffset())
                : parser.getText();
        members.add(new Member(name, text, token == JsonToken.VALUE_STRING));
      }
      return members;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An object whose members are all strings. */
  public static byte[] object(List<String> names, List<String> values) {
    ByteWriter bytes = new ByteWriter();
    try (JsonGenerator out = OUTPUT.createGenerator(bytes)) {
      out.writeStartObject();
      for (int i = 0; i < names.size(); i++) {
        out.writeStringField(names.get(i), values.get(i));
      }
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** One object with the members of two. The first has no white space around its braces. */
  public static byte[] merged(byte[] first, byte[] second) {
    int start = 1;
    while (start < second.length && second[start] >= 0 && second[start] <= ' ') {
      start++;
    }
    if (first.length == "{}".length() || start >= second.length || second[0] != '{') {
      return second;
    }
    ByteWriter both = new ByteWriter(first.length + second.length);
    both.write(first, 0, first.length - 1);
    if (second[start] != '}') {
      both.write(',');
    }
    both.write(second, start, second.length - start);
    return both.toByteArray();
  }

  /** A copy with null for each value that is one of the markers. */
  public static byte[] withNulls(byte[] json, Set<String> markers) {
    ByteWriter bytes = new ByteWriter(json.length);
    try (JsonParser in = OUTPUT.createParser(json);
        JsonGenerator out = OUTPUT.createGenerator(bytes)) {
      for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
        if (token.isScalarValue() && markers.contains(in.getText())) {
          out.writeNull();
        } else if (token.isNumeric()) {
          out.writeNumber(in.getText());
        } else {
          out.copyCurrentEvent(in);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** The dotted paths of the first values in a record that stand outside arrays. */
  public static List<String> paths(byte[] json) {
    List<String> paths = new ArrayList<>();
    try (JsonParser parser = FACTORY.createParser(json)) {
      for (JsonToken token = parser.nextToken();
          token != null && paths.size() < MOST_PATHS;
          token = parser.nextToken()) {
        if (token == JsonToken.START_ARRAY) {
          parser.skipChildren();
        } else if (token.isScalarValue()) {
          paths.add(
              parser.getParsingContext().pathAsPointer().toString().substring(1).replace('/', '.'));
        }
      }
      return paths;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  /** Drops the white space between tokens, so that a record is one line however it was laid out. */
  public static byte[] compact(byte[] json) {
    byte[] kept = new byte[json.length];
    int length = 0;
    boolean inString = false;
    for (int i = 0; i < json.length; i++) {
      byte next = json[i];
      if (!inString && (next == 'N' || next == 'I')) {
        return compact(quoteNonNumbers(json));
      }
      if (inString || next > ' ') {
        kept[length++] = next;
      }
      if (next == '\\') {
        kept[length++] = json[++i];
      } else if (next == '"') {
        inString = !inString;
      }
    }
    return length == kept.length ? kept : Arrays.copyOf(kept, length);
  }

  /** Python writes {@code NaN} and {@code Infinity}, which JSON can hold only as strings. */
  private static byte[] quoteNonNumbers(byte[] json) {
    return STRING_OR_NON_NUMBER
        .matcher(new String(json, UTF_8))
        .replaceAll(token -> token.group().startsWith("\"") ? "$0" : "\"$0\"")
        .getBytes(UTF_8);
  }

  /** For text that is known not to be one JSON object. */
  static Unreadable whyNoObject(byte[] text) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        return new Unreadable("not a JSON object");
      }
      return new Unreadable(
          parser.skipChildren().nextToken() == null
              ? "not valid JSON"
              : "more follows the JSON object");
    } catch (IOException e) {
      return unreadable(e);
    }
  }

  private static Unreadable unreadable(IOException e) {
    if (e instanceof StreamConstraintsException) {
      return new Unreadable(Limits.PAST_JSON_LIMIT);
    }
    String message =
        e instanceof JsonProcessingException json ? json.getOriginalMessage() : e.toString();
    return new Unreadable(
        "not valid JSON: "
            + message.replaceFirst("(?s)( \\(start marker| \\(for |: enable `|\\n).*", ""));
  }
}
