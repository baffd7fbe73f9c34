package dev.tidemark.internal.keyed;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.time.Times;
import java.io.Serializable;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/**
 * The state and rules of one key, free of Beam. An instance lives for one call of the DoFn: it is
 * read from the key's cell, told what happened, and saved again.
 */
public interface KeyLogic {
  void accept(KeyedRecord arrival);

  /**
   * Has the same effect as accepting each record of a {@link RecordRun}.
   *
   * @param fireDue fires what a record has made due at once, before the next one is handled
   */
  default void acceptRun(KeyedRecord combined, Runnable fireDue) {
    throw new IllegalStateException("this block did not ask for runs");
  }

  /** The earliest event-time deadline, or {@link Times#NEVER}. */
  long deadline();

  /** Does some of what is due at {@link #deadline}; called until no passed deadline is left. */
  void fire(long deadline);

  /** The earliest deadline whose effect a record could notice; mere cleanup does not count. */
  default long nextTimer() {
    return deadline();
  }

  /**
   * The time of the earliest record that waits for its turn in event time, or {@link Times#NEVER}.
   */
  default long nextWaitingRecord() {
    return Times.NEVER;
  }

  /** How many nanoseconds past its millisecond that record is; there must be one. */
  default int nextWaitingNanos() {
    return 0;
  }

  /** The earliest processing-time deadline, or {@link Times#NEVER}. */
  default long clockDeadline() {
    return Times.NEVER;
  }

  default void fireClock(long deadline) {
    throw new IllegalStateException("no processing-time deadline was set");
  }

  /** Whether nothing is left to remember, so that the key's cell can go. */
  default boolean isEmpty() {
    return deadline() == Times.NEVER;
  }

  void save(ByteWriter out);

  /** The block's own rules, without whatever is wrapped around them. */
  default KeyLogic unwrap() {
    return this;
  }

  /** Makes the logic of a key from what it saved, or from nothing. */
  @FunctionalInterface
  interface Factory<K> extends Serializable {
    KeyLogic open(KeyContext<K> context, @Nullable ByteReader saved);

    /** Called once per instance of the DoFn, before any key is opened. */
    default void setup(PipelineOptions options) throws Exception {}

    default void teardown() throws Exception {}
  }
}
