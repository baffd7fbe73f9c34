package dev.tidemark.internal.source;

import dev.tidemark.internal.codec.ByteReader;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One input, in parts that can be read side by side. */
public interface Input extends Serializable {
  int parts();

  /**
   * The numbers of the parts that a new run reads. They may be finer than the {@link #parts}, whose
   * numbers are in saved positions.
   */
  default IntStream splits() {
    return IntStream.range(0, parts());
  }

  /** Opens a part where an earlier splitReader saved its position, or at its start. */
  SplitReader open(int part, @Nullable ByteReader saved) throws IOException;

  /** Whether it is read whole, with no watermark until its end. */
  default boolean isWhole() {
    return false;
  }

  /** Whether it is sure to end. */
  boolean isFinite();

  /** What must be the same for saved positions to fit; null if it cannot be read twice. */
  @Nullable String identity();

  /** A checksum of all of it, where that must not change. It reads the whole input. */
  default OptionalLong checksum() throws IOException {
    return OptionalLong.empty();
  }

  /** Guesses about its format that a user should hear of. */
  default List<String> notes() {
    return List.of();
  }

  /** The options that would make it be read as it is. */
  List<String> readingOptions();
}
