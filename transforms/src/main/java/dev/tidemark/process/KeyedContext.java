package dev.tidemark.process;

import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** What a process function can see and do for the current key. */
public interface KeyedContext<K, O> extends States {
  K key();

  /** The time of the record or event-time timer; null for a processing-time timer. */
  @Nullable Instant timestamp();

  /** The record's arrival watermark where one is supplied; otherwise the runner's watermark. */
  Instant watermark();

  Instant processingTime();

  /**
   * Whether the input has ended. A timer that always sets another must stop then, or the job never
   * does.
   */
  boolean inputEnded();

  TimerService timers();

  /** Outputs at the current timestamp, or at the watermark if that is later or there is none. */
  void output(O value);

  /** Outputs to a tag that was declared with {@code withSideOutput}. */
  <T> void output(TupleTag<T> tag, T value);

  /** The broadcast state, to read. It is empty unless this is a {@link BroadcastFunction}. */
  <S> S broadcastState(Slot<S> slot);
}
