package dev.tidemark.internal.keyed;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.state.Blobs;
import dev.tidemark.internal.time.Times;
import java.util.function.Function;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TupleTag;
import org.jspecify.annotations.Nullable;

/**
 * Interleaves the records and timers of a key in an {@link Order}, whatever the runner's timing.
 */
public final class OrderedLogic<K> implements KeyLogic, OrderedContext<K> {
  private final Order order;
  private final KeyContext<K> runner;
  private final KeyLogic logic;
  private final RecordQueue waiting;
  private long sequence;

  /**
   * The watermark of the latest record, or the latest timer since. A timer set before it is
   * overdue.
   */
  private long reached = Times.START;

  // What the current callback sees.
  private long now;
  private long watermark;
  private long latestWatermark;
  private boolean inputEnded;

  public OrderedLogic(
      Order order,
      KeyContext<K> runner,
      @Nullable ByteReader saved,
      Function<OrderedContext<K>, KeyLogic> open) {
    this.order = order;
    this.runner = runner;
    now = runner.watermark();
    logic = open.apply(this);
    waiting = saved == null ? queue(null) : readQueue(saved);
  }

  private RecordQueue queue(@Nullable ByteReader saved) {
    return new RecordQueue(order, runner.blobs(), runner::valueCoder, saved);
  }

  private RecordQueue readQueue(ByteReader saved) {
    for (Order stored : Order.values()) {
      if (saved.section(stored.section)) {
        reached = saved.fixedLong();
        sequence = saved.count();
        RecordQueue queue = queue(saved);
        if (stored != order && !queue.isEmpty()) {
          throw new IllegalStateException(
              "Records were waiting in "
                  + stored
                  + " order when this state was stored, so the step cannot go on in "
                  + order
                  + " order");
        }
        return queue;
      }
    }
    return queue(null);
  }

  @Override
  public void save(ByteWriter out) {
    logic.save(out);
    if (!waiting.isEmpty() || logic.nextTimer() < reached) {
      waiting.save(out.count(order.section).fixedLong(reached).count(sequence));
    }
  }

  @Override
  public void accept(KeyedRecord record) {
    if (mustWait(record.watermark())) {
      waiting.add(order.place(record, sequence++));
    } else {
      deliver(record, record.watermark());
      deliverUnblocked();
    }
  }

  @Override
  public void acceptRun(KeyedRecord combined, Runnable fireDue) {
    ByteReader in = combined.reader();
    RunOutline outline = RunOutline.read(in);
    RecordRun run = new RecordRun(combined.input(), valueCoder(combined.input()), in);
    // Otherwise a record might not have to wait although the one before it does.
    boolean waitsTogether = order == Order.EVENT_TIME || outline.watermarksRise();
    for (int left = outline.records(); left > 0; left--) {
      if (waitsTogether && left >= RecordQueue.SHORTEST_RUN && mustWait(run.nextWatermark())) {
        waiting.add(
            run, order == Order.ARRIVAL ? run.nextWatermark() : outline.earliestTime(), sequence);
        sequence += left;
        return;
      }
      accept(run.next());
      if (order == Order.ARRIVAL) {
        fireDue.run();
      }
    }
  }

  private boolean mustWait(long arrivalWatermark) {
    return order == Order.EVENT_TIME || hasOvertakenATimer(arrivalWatermark);
  }

  private boolean hasOvertakenATimer(long arrivalWatermark) {
    return Times.hasPassed(logic.nextTimer(), arrivalWatermark);
  }

  private void deliver(KeyedRecord record, long underWatermark) {
    reached = underWatermark;
    show(Math.max(record.time(), reached), reached, reached, false);
    logic.accept(record);
  }

  private void deliverUnblocked() {
    while (order == Order.ARRIVAL
        && !waiting.isEmpty()
        && !hasOvertakenATimer(waiting.firstTime())) {
      KeyedRecord record = waiting.removeFirst();
      deliver(record, record.watermark());
    }
  }

  @Override
  public long nextWaitingRecord() {
    return order == Order.EVENT_TIME ? waiting.firstTime() : Times.NEVER;
  }

  @Override
  public int nextWaitingNanos() {
    return (int) waiting.first().rank();
  }

  @Override
  public long deadline() {
    return Math.min(nextWaitingRecord(), logic.deadline());
  }

  @Override
  public void fire(long deadline) {
    if (deadline == nextWaitingRecord()) {
      deliver(waiting.removeFirst(), deadline);
      return;
    }
    reached = Math.max(reached, deadline);
    // The least watermark that lets this timer fire; any later one could be beyond another timer.
    show(
        reached,
        deadline + 1,
        runner.watermark(),
        runner.inputEnded() && deadline >= runner.newestRecord());
    logic.fire(deadline);
    deliverUnblocked();
  }

  @Override
  public long clockDeadline() {
    return logic.clockDeadline();
  }

  @Override
  public void fireClock(long deadline) {
    long visible = Math.min(runner.watermark(), Math.min(nextWaitingRecord(), logic.nextTimer()));
    show(visible, visible, runner.watermark(), runner.inputEnded());
    logic.fireClock(deadline);
    deliverUnblocked();
  }

  private void show(long time, long visibleWatermark, long latest, boolean ended) {
    now = time;
    watermark = visibleWatermark;
    latestWatermark = latest;
    inputEnded = ended;
  }

  @Override
  public boolean isEmpty() {
    return waiting.isEmpty() && logic.isEmpty();
  }

  @Override
  public KeyLogic unwrap() {
    return logic.unwrap();
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public long watermark() {
    return watermark;
  }

  @Override
  public long latestWatermark() {
    return latestWatermark;
  }

  @Override
  public boolean inputEnded() {
    return inputEnded;
  }

  @Override
  public <T> void emit(TupleTag<T> tag, T value, long time) {
    runner.emit(tag, value, Math.max(time, now));
  }

  @Override
  public K key() {
    return runner.key();
  }

  @Override
  public Coder<?> valueCoder(int input) {
    return runner.valueCoder(input);
  }

  @Override
  public Blobs blobs() {
    return runner.blobs();
  }

  @Override
  public void used(long records) {
    runner.used(records);
  }

  @Override
  public long clock() {
    return runner.clock();
  }

  @Override
  public long newestRecord() {
    return runner.newestRecord();
  }

  @Override
  public KeyLogic shared() {
    return runner.shared();
  }

  @Override
  public <T> T sideInput(PCollectionView<T> view) {
    return runner.sideInput(view);
  }
}
