package dev.tidemark.process;

import java.io.Serializable;
import org.joda.time.Instant;

/**
 * What every process function can do when a timer fires. Keep per-key data in state, not in fields.
 */
public interface TimerCallbacks<K, O> extends Serializable {
  /** Called when the watermark has passed {@code time}. A key's timers fire in order. */
  default void onEventTimer(Instant time, KeyedContext<K, O> context) {}

  /** Called when the clock has passed {@code time}. The context has no timestamp here. */
  default void onProcessingTimer(Instant time, KeyedContext<K, O> context) {}
}
