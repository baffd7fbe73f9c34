package dev.tidemark.internal.format;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One way in which records are laid out in an input. To add a format, implement this and list its
 * recogniser in {@link Formats}.
 */
public interface Format extends Serializable {
  /** Tells a format from the start of an input. */
  interface Recogniser {
    /** Returns null for an input of another format. May throw {@link BadInput}. */
    @Nullable Dialect recognise(Head head) throws IOException;
  }

  /**
   * Cuts an input into records. The stream stands at the given offset and line.
   *
   * @param comment how the lines start that are to be skipped
   */
  Framer framer(InputStream in, long offset, long line, @Nullable String comment)
      throws IOException;

  /** The same for a stream that stands at the input's first byte. */
  default Framer framerAt(InputStream in, Cut cut, @Nullable String comment) throws IOException {
    in.skipNBytes(cut.offset());
    return framer(in, cut.offset(), cut.line(), comment);
  }

  FieldReader fields();

  /** The starts of parts of about this size, if the input lists them itself; otherwise none. */
  default List<Cut> ownCuts(long partBytes) throws IOException {
    return List.of();
  }

  /** Whether a framer can start at any record. If not, it always starts at the first. */
  default boolean canStartAnywhere() {
    return true;
  }

  /** Whether the records are the input's own bytes, whose encoding must be found out. */
  default boolean isText() {
    return true;
  }

  /** Whether an input is refused if none of its records has a chosen field. */
  default boolean mustHaveFields() {
    return true;
  }

  /** Whether a record far into a file may yet be a reason to refuse it. */
  default boolean needsWholeScan() {
    return false;
  }

  /** What the position of a record counts. */
  default String positionUnit() {
    return "line";
  }

  /** Whether it comes from a country where 1.234 is likely to be more than a thousand. */
  default boolean suggestsDecimalComma() {
    return false;
  }

  /** What the input itself declares to stand for no value. */
  default List<String> nullMarkers() {
    return List.of();
  }

  /** The options that would make an input be read in this format. */
  default List<String> asOptions() {
    return List.of();
  }
}
