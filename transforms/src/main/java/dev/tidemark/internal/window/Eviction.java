package dev.tidemark.internal.window;

import dev.tidemark.internal.state.Timeline;
import java.io.Serializable;

/**
 * Keeps the newest {@code count} records, of those less than {@code span} older than the newest.
 */
public record Eviction(long count, long span, boolean afterFunction) implements Serializable {
  void evictFrom(Timeline records) {
    long newest = records.last().time();
    for (long left = records.all().size();
        left > count || newest - records.firstTime() >= span;
        left--) {
      records.removeFirst();
    }
  }
}
