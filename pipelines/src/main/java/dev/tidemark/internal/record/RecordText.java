package dev.tidemark.internal.record;

import dev.tidemark.internal.codec.ByteWriter;
import org.jspecify.annotations.Nullable;

/** A whole record. Its JSON is worked out only if it is asked for, from any thread. */
@FunctionalInterface
public interface RecordText {
  /** The record as a JSON object, in bytes that must not be changed. */
  byte[] json();

  /** Writes {@link #json} after its length. */
  default void writeJson(ByteWriter out) {
    out.bytes(json());
  }

  /** The field with this name, dotted path or column number, or null if there is none. */
  default @Nullable Value field(String name) {
    return NamedField.of(name).in(json());
  }
}
