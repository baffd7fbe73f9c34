package dev.tidemark.internal.format;

import java.util.ArrayList;
import java.util.List;

/** The parts of a key are joined as a CSV row, so that different keys stay different. */
public final class CompositeKey {
  private CompositeKey() {}

  public static String quoted(String part) {
    return part.indexOf(',') >= 0 || part.indexOf('"') >= 0
        ? '"' + part.replace("\"", "\"\"") + '"'
        : part;
  }

  static List<String> parts(String key, int count) {
    if (count <= 1) {
      return count == 0 ? List.of() : List.of(key);
    }
    List<String> parts = new ArrayList<>();
    boolean inQuotes = false;
    for (int from = 0, at = 0; at <= key.length(); at++) {
      if (at == key.length() || (key.charAt(at) == ',' && !inQuotes)) {
        parts.add(
            key.startsWith("\"", from)
                ? key.substring(from + 1, at - 1).replace("\"\"", "\"")
                : key.substring(from, at));
        from = at + 1;
      } else {
        inQuotes ^= key.charAt(at) == '"';
      }
    }
    return parts;
  }
}
