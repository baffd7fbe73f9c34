package dev.tidemark.internal.format;

import java.io.Serializable;
import java.util.List;

/** How the records of an input are laid out. Delimited text without names has numbered columns. */
public record Layout(Syntax syntax, char delimiter, List<String> columns, boolean header)
    implements Serializable {
  /** {@code JSON_VALUES} covers an array of objects, and objects that span lines. */
  public enum Syntax {
    DELIMITED,
    JSON_LINES,
    JSON_VALUES
  }

  public static final Layout JSON_LINES = new Layout(Syntax.JSON_LINES, ',', List.of(), false);

  static Layout delimitedBy(char delimiter) {
    return new Layout(Syntax.DELIMITED, delimiter, List.of(), false);
  }
}
