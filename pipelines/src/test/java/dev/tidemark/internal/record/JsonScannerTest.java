package dev.tidemark.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.Test;

/** The scanner takes just what Jackson takes, and finds the same values. */
public class JsonScannerTest {
  private static final List<String> PATHS = List.of("a", "b", "c.a", "c.c.b", "d.0", "d.1.a");
  private static final List<String> SCALARS =
      List.of(
          "0",
          "-1.50",
          "2e-3",
          "1E+9",
          "true",
          "false",
          "null",
          "\"\"",
          "\"plain text, of some length\"",
          "\"Zo\u00eb\"",
          "\"\\u00e9\\n\\\"\\\\\\/\"",
          "\"\\ud83d\\ude00\"");
  private static final String DAMAGE = "{}[]\",:\\ \t\n0-+.eEutN\u0001/";

  private final Random random = new Random(1);
  private final FieldPaths paths = new FieldPaths();
  private final JsonScanner scanner = new JsonScanner(paths);

  public JsonScannerTest() {
    PATHS.forEach(path -> paths.slot(List.of(path)));
  }

  private String object(int depth) {
    List<String> names = new ArrayList<>(List.of("a", "b", "c", "d", "other"));
    if (random.nextInt(4) == 0) {
      Collections.shuffle(names, random);
    }
    return names.stream()
        .filter(name -> random.nextInt(5) > 0)
        .map(
            name ->
                '"'
                    + (name.equals("a") && random.nextInt(9) == 0 ? "\\u0061" : name)
                    + "\":"
                    + value(depth))
        .collect(Collectors.joining(random.nextInt(9) == 0 ? " , " : ",", "{", "}"));
  }

  private String value(int depth) {
    return switch (depth == 3 ? 9 : random.nextInt(7)) {
      case 0 -> object(depth + 1);
      case 1 ->
          Stream.generate(() -> value(depth + 1))
              .limit(random.nextInt(3))
              .collect(Collectors.joining(",", "[", "]"));
      default -> SCALARS.get(random.nextInt(SCALARS.size()));
    };
  }

  /** Null for what is not one object. */
  private static Map<String, String> byJackson(byte[] json) {
    Map<String, String> found = new HashMap<>();
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        return null;
      }
      while (!parser.getParsingContext().inRoot()) {
        JsonToken token = parser.nextToken();
        if (token.isScalarValue()) {
          String path = parser.getParsingContext().pathAsPointer().toString().substring(1);
          found.put(
              path.replace('/', '.'),
              (token == JsonToken.VALUE_NULL ? "" : parser.getText()) + token.isNumeric());
        }
      }
      found.keySet().retainAll(PATHS);
      return parser.nextToken() == null ? found : null;
    } catch (IOException e) {
      return null;
    }
  }

  private Map<String, String> scanned(byte[] json) {
    byte[] buffer =
        ("xx" + new String(json, UTF_8) + "\"}0".repeat(random.nextInt(5))).getBytes(UTF_8);
    try {
      scanner.scan(buffer, 2, 2 + json.length);
    } catch (Unreadable e) {
      assertNotEquals("Jackson takes it", "not valid JSON", e.reason());
      return null;
    }
    Map<String, String> found = new HashMap<>();
    for (int slot = 0; slot < PATHS.size(); slot++) {
      Value value = paths.value(slot);
      if (value != null) {
        found.put(PATHS.get(slot), value.text() + value.isNumber());
      }
    }
    return found;
  }

  @Test
  public void validAndDamagedRecords() {

    int valid = 0;
    for (int i = 0; i < 60_000; i++) {
      StringBuilder text = new StringBuilder(object(0));
      int at = random.nextInt(text.length());
      char letter = DAMAGE.charAt(random.nextInt(DAMAGE.length()));
      // Names match whatever their spaces, which the plain model does not know.
      boolean inName = text.substring(at).matches("(?s)([a-d]|.{0,6}1)?\":.*");
      if (i % 2 == 0 && !inName) {
        text.replace(at, at + random.nextInt(2), random.nextInt(6) == 0 ? "" : "" + letter);
      }
      byte[] json = text.toString().getBytes(UTF_8);
      Map<String, String> expected = byJackson(json);
      assertEquals(text.toString(), expected, scanned(json));
      if (expected != null) {
        valid++;
        assertEquals(text.toString(), Arrays.equals(json, Json.compact(json)), scanner.isCompact());
      }
    }
    assertThat(valid, greaterThan(30_000));
  }

  @Test
  public void theLimitsAndTheNumbersThatJsonLacks() {
    for (int past = 0; past < 2; past++) {
      int depth = Limits.JSON_DEPTH - 1 + past;
      for (String value :
          List.of("[".repeat(depth) + "]".repeat(depth), "1".repeat(Limits.NUMBER_LENGTH + past))) {
        assertEquals(past == 0, scanned(("{\"x\":" + value + "}").getBytes(UTF_8)) != null);
      }
    }
    for (String word :
        List.of("NaN", "-Infinity", "+INF", "Infinity", "nan", "NaNa", "-NaN", "INF")) {
      byte[] json = ("{\"x\":" + word + "}").getBytes(UTF_8);
      assertEquals(word, byJackson(json), scanned(json));
    }
  }
}
