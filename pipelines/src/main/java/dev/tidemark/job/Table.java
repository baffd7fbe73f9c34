package dev.tidemark.job;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.io.Event;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rows by their key, which any function of a job can look up. Each worker holds them in memory. */
@FunctionalInterface
public interface Table extends Serializable {
  /**
   * The row with this key, or null. Of several it is the last. Its {@code time()} means nothing.
   */
  @Nullable Event get(String key);

  /** For a test. */
  static Table of(Map<String, Event> rows) {
    Map<String, byte[]> encoded = new HashMap<>();
    rows.forEach((key, row) -> encoded.put(key, ByteWriter.encode(Event.coder(), row)));
    return key ->
        encoded.containsKey(key) ? ByteReader.decode(Event.coder(), encoded.get(key)) : null;
  }
}
