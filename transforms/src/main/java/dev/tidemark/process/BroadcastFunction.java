package dev.tidemark.process;

import org.joda.time.Instant;

/**
 * Logic of one's own for keyed records and a stream of rules that every key sees.
 *
 * <p>Rules are not ordered against records, and rules from parallel workers are not ordered against
 * each other. Both orders can differ from key to key. To apply exactly the rules up to a time, keep
 * the record in state and act on an event-time timer: the watermark waits for both inputs.
 */
public interface BroadcastFunction<K, V, B, O> extends TimerCallbacks<K, O> {
  /** Reads the rules through {@link KeyedContext#broadcastState}. */
  void process(V value, KeyedContext<K, O> context);

  /**
   * Updates one copy of the broadcast state. It runs once per copy, so it must have no other
   * effect.
   */
  void onRule(B rule, Instant time, States broadcastState);
}
