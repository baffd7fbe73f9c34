package dev.tidemark.internal.window;

import dev.tidemark.window.WindowInfo;
import dev.tidemark.window.WindowResult;
import dev.tidemark.window.WindowTrigger;
import java.io.Serializable;
import org.apache.beam.sdk.coders.Coder;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Everything that is fixed about a windowed block. Without a trigger, a window fires when it ends
 * and on each update.
 */
public record WindowRule<K, V, R>(
    Shape shape,
    Contents.Factory<K, R> function,
    Coder<V> valueCoder,
    @Nullable WindowTrigger<? super V> trigger)
    implements Serializable {
  /** Receives each firing with the time at which it was due. */
  @FunctionalInterface
  public interface Firings<K, R> {
    void accept(WindowResult<K, R> result, long time);
  }

  WindowResult<K, R> evaluate(Contents<K, R> contents, K key, long start, long end, long revision) {
    WindowInfo<K> window =
        new WindowInfo<>(key, Instant.ofEpochMilli(start), Instant.ofEpochMilli(end), revision);
    return new WindowResult<>(
        key, window.start(), window.end(), revision, contents.evaluate(window));
  }
}
