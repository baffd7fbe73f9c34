package dev.tidemark.internal.keyed;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.host.EncodedKey;
import dev.tidemark.internal.state.Blobs;
import dev.tidemark.internal.time.KeyedException;
import dev.tidemark.internal.time.Times;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Drives the logic of one key while that is loaded: judges records by the runner's watermark where
 * need be, fires deadlines in order, and names the key in any failure. Every way of running a block
 * goes through here, so all give the same answer.
 *
 * <p>A host makes one from the key's stored bytes, calls {@link #accept} for new records or {@link
 * #fireDue} for a timer, stores what {@link #save} returns, and sets its timers to {@link
 * #deadline} and {@link #clockDeadline}.
 */
public final class KeyRunner<K> {
  /**
   * Format 2 is format 1 with optional sections at its end. In format 3 a queue may hold runs as
   * they came.
   */
  private static final int FORMAT = 3;

  /** What runs a block: a shard, or a DoFn with state per key. */
  public interface Host {
    Blobs blobs();

    /** The runner's watermark as far as it is known, and at most 1 ms past {@link Times#END}. */
    long watermark();

    /**
     * The time up to which processing-time deadlines have passed; past {@link Times#END} once the
     * watermark is.
     */
    long clock();

    /** What the runner's clock shows. */
    long processingTime();

    /**
     * The newest time of any record of the block, of whatever key. Once the input has ended, timers
     * before it are still within the data. It may be {@link Times#START} again when the watermark
     * has passed it.
     */
    long newestRecord();

    /** Outputs at a time, or at the earliest later one that the runner allows. */
    <T> void emit(TupleTag<T> tag, T value, long time);

    void used(long records);

    /** The runner that receives this host's copy of a broadcast input. */
    KeyRunner<?> shared();

    <T> T sideInput(PCollectionView<T> view);
  }

  private final BlockPlan<K> plan;
  private final EncodedKey encoded;
  private final Host host;
  private final Context context = new Context();
  private final KeyLogic logic;
  private @Nullable K key;

  public KeyRunner(BlockPlan<K> plan, EncodedKey encoded, byte @Nullable [] stored, Host host) {
    this.plan = plan;
    this.encoded = encoded;
    this.host = host;
    try {
      ByteReader saved =
          stored == null ? null : new ByteReader(stored).format(1, FORMAT, "Stored state");
      KeyLogic opened = plan.logic().open(context, saved);
      if (saved != null && saved.available() > 0) {
        throw new IllegalStateException(
            "The stored state holds more than this step now reads. Was it stored by another kind of block, or with a trigger or window state that has since been removed?");
      }
      logic = plan.processingTime() ? new InProcessingTime(opened) : opened;
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  /** Hands over a record, without firing anything. Call {@link #fireDue} before and after. */
  public void accept(KeyedRecord sent) {
    KeyedInput<K, ?> input = plan.inputs().get(sent.input());
    KeyedRecord arrival =
        switch (input.lateCheck()) {
          case ARRIVAL -> sent;
          case RUNNER -> sent.at(sent.time(), host.watermark());
          case CLOCK -> sent.at(host.clock(), host.clock());
        };
    try {
      if (input.lateCheck() == KeyedInput.LateCheck.RUNNER
          && input.isLate(arrival.time(), arrival.watermark())) {
        input.handBack(context.key(), arrival, this::emit);
      } else if (plan.takesRuns() && arrival.combined()) {
        logic.acceptRun(arrival, () -> fireAllBefore(host.watermark()));
      } else {
        logic.accept(arrival.withNanosFrom(input.valueCoder()));
      }
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  private <T> void emit(TupleTag<T> tag, T value, Instant time) {
    host.emit(tag, value, time.getMillis());
  }

  /** Fires every deadline that has passed, in order. */
  public void fireDue() {
    fireBefore(host.watermark());
  }

  /** As {@link #fireDue}, but as if the watermark were only at this time. */
  public void fireBefore(long watermark) {
    try {
      fireAllBefore(watermark);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  private void fireAllBefore(long watermark) {
    while (true) {
      long deadline = logic.deadline();
      long clockDeadline = logic.clockDeadline();
      // The end of input passes all deadlines of the clock, but only after those within the data.
      boolean clockWaits = host.clock() > Times.END && deadline <= host.newestRecord();
      if (!clockWaits && Times.hasPassed(clockDeadline, host.clock())) {
        logic.fireClock(clockDeadline);
      } else if (Times.hasPassed(deadline, watermark)) {
        logic.fire(deadline);
      } else {
        return;
      }
    }
  }

  /** Gives the earliest waiting record its turn. Every deadline before it must have fired. */
  public void releaseNextRecord() {
    try {
      logic.fire(logic.nextWaitingRecord());
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  public int nextWaitingNanos() {
    return logic.nextWaitingNanos();
  }

  public long nextWaitingRecord() {
    return logic.nextWaitingRecord();
  }

  public long deadline() {
    return logic.deadline();
  }

  public long clockDeadline() {
    return logic.clockDeadline();
  }

  /** The block's own rules for this key. */
  public KeyLogic logic() {
    return logic.unwrap();
  }

  /** The bytes to store, or null if nothing is left to remember. Ends the use of this object. */
  public byte @Nullable [] save(ByteWriter scratch) {
    if (logic.isEmpty()) {
      return null;
    }
    try {
      logic.save(scratch.reset().count(FORMAT));
    } catch (RuntimeException e) {
      throw failure(e);
    }
    return scratch.toByteArray();
  }

  private KeyedException failure(RuntimeException e) {
    return new KeyedException(plan.step(), context.key(), e);
  }

  private final class Context implements KeyContext<K> {
    @Override
    @SuppressWarnings("NullAway") // Broadcast records have no key, and their callback cannot ask.
    public K key() {
      if (key == null && !encoded.equals(EncodedKey.SHARED)) {
        key = ByteReader.decode(plan.keyCoder(), encoded.bytes());
      }
      return key;
    }

    @Override
    public Coder<?> valueCoder(int input) {
      return plan.inputs().get(input).valueCoder();
    }

    @Override
    public Blobs blobs() {
      return host.blobs();
    }

    @Override
    public <T> void emit(TupleTag<T> tag, T value, long time) {
      host.emit(tag, value, time);
    }

    @Override
    public void used(long records) {
      host.used(records);
    }

    @Override
    public long watermark() {
      return plan.processingTime() ? host.clock() : host.watermark();
    }

    @Override
    public long clock() {
      return host.processingTime();
    }

    @Override
    public boolean inputEnded() {
      // On its way past the last deadline, the direct runner stops at it.
      return host.watermark() >= Times.END;
    }

    @Override
    public long newestRecord() {
      return host.newestRecord();
    }

    @Override
    public KeyLogic shared() {
      return host.shared().logic();
    }

    @Override
    public <T> T sideInput(PCollectionView<T> view) {
      return host.sideInput(view);
    }
  }
}
