package dev.tidemark.internal.format;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Advice about values that were read as they stand, but probably mean something else. */
public final class Hints {
  public static final String COMMENTS =
      "lines that start with # are read as records; to skip them, give --comment '#'";
  private static final List<String> NULLS =
      List.of("NULL", "null", "\\N", "(null)", "<NA>", "#N/A");

  private Hints() {}

  /** The usual marker for no value that a key, or a part of a composite key, consists of. */
  public static @Nullable String nullMarkerIn(String key) {
    for (int from = 0, to; from < key.length(); from = to + 1) {
      to = key.indexOf(',', from);
      to = to < 0 ? key.length() : to;
      if (startsNullMarker(key.charAt(from)) && NULLS.contains(key.substring(from, to))) {
        return key.substring(from, to);
      }
    }
    return null;
  }

  public static boolean startsNullMarker(int first) {
    return switch (first) {
      case 'N', 'n', '\\', '(', '<', '#' -> true;
      default -> false;
    };
  }

  public static String aboutNullMarker(String marker) {
    return marker
        + " is read as a key like any other; if it stands for no value, give --null '"
        + marker
        + "'";
  }
}
