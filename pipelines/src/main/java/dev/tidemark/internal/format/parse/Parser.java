package dev.tidemark.internal.format.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.ParsedRecord;
import org.jspecify.annotations.Nullable;

/** Turns records into events. */
public interface Parser {
  /**
   * What became of a record. One that was filtered out has an event only if its time could be read.
   */
  record Parsed(@Nullable ParsedRecord event, boolean filtered) {}

  /**
   * Returns null for a blank record, and throws {@link Unreadable} for a bad one.
   *
   * @param now the time for a record that has no time field
   */
  @Nullable Parsed parse(Frame frame, long arrivalWatermark, long now);

  /** The record as text, for when it is rejected. */
  default String raw(Frame frame) {
    return new String(frame.bytes(), UTF_8);
  }
}
