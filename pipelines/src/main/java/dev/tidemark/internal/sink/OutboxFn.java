package dev.tidemark.internal.sink;

import dev.tidemark.internal.time.Times;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.values.KV;
import org.apache.commons.io.IOUtils;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** The writers of an {@link Outbox}, one for each key. */
final class OutboxFn extends DoFn<KV<Integer, Chunk>, Void> {
  // These ids are part of the stored format.
  private static final String LEDGER = "ledger";
  private static final String TICK = "tick";
  private static final String END = "end";

  @StateId(LEDGER)
  private final StateSpec<ValueState<byte[]>> ledgerSpec = StateSpecs.value(ByteArrayCoder.of());

  @TimerId(TICK)
  private final TimerSpec tickSpec = TimerSpecs.timer(TimeDomain.PROCESSING_TIME);

  @TimerId(END)
  private final TimerSpec endSpec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

  private final Outbox outbox;
  private transient Map<Integer, OutboxWriter> writers;

  OutboxFn(Outbox outbox) {
    this.outbox = outbox;
  }

  @Setup
  public void setup() {
    writers = new HashMap<>();
  }

  private OutboxWriter writer(int key) {
    return writers.computeIfAbsent(key, unused -> new OutboxWriter(outbox, key));
  }

  @ProcessElement
  public void process(
      @Element KV<Integer, Chunk> element,
      @StateId(LEDGER) ValueState<byte[]> state,
      @TimerId(TICK) Timer tick,
      @TimerId(END) Timer end)
      throws IOException {
    OutboxWriter writer = writer(element.getKey());
    boolean first = writer.isNew();
    Ledger ledger = writer.load(state.read());
    if (first) {
      end.set(Instant.ofEpochMilli(Times.END));
      // A partition may have another writer now, who must not overtake what was restored here.
      writer.publishNow(ledger);
    }
    ledger.counts.add(element.getValue().counts());
    if (element.getValue().bytes().length > 0) {
      writer.spool.append(ledger, element.getValue());
    }
    keepTicking(ledger, tick);
    state.write(ledger.toBytes());
  }

  @OnTimer(TICK)
  public void onTick(
      @Key Integer key, @StateId(LEDGER) ValueState<byte[]> state, @TimerId(TICK) Timer tick)
      throws IOException {
    OutboxWriter writer = writer(key);
    // A runner may clear the state once the input has ended.
    if (writer.hasEnded()) {
      return;
    }
    Ledger ledger = writer.load(state.read());
    ledger.timerSet = false;
    writer.publishIfDue(ledger);
    if (!ledger.files.isEmpty()) {
      keepTicking(ledger, tick);
    }
    state.write(ledger.toBytes());
  }

  @OnTimer(END)
  public void onEnd(@Key Integer key, @StateId(LEDGER) ValueState<byte[]> state)
      throws IOException {
    OutboxWriter writer = writer(key);
    Ledger ledger = writer.load(state.read());
    ledger.inputEnded = true;
    writer.spool.sync();
    writer.publishNow(ledger);
    writer.saveCopy(ledger);
    state.write(ledger.toBytes());
  }

  @FinishBundle
  public void finishBundle(BundleFinalizer finalizer) throws IOException {
    for (OutboxWriter writer : writers.values()) {
      writer.finishBundle(finalizer);
    }
  }

  @Teardown
  public void teardown() throws IOException {
    IOUtils.close(writers.values().toArray(Closeable[]::new));
  }

  private void keepTicking(Ledger ledger, Timer tick) {
    if (!ledger.timerSet && !ledger.inputEnded && outbox.when() != Outbox.Publish.AT_THE_END) {
      tick.withNoOutputTimestamp()
          .offset(Duration.millis(outbox.when() == Outbox.Publish.ON_CHECKPOINT ? 100 : 2000))
          .setRelative();
      ledger.timerSet = true;
    }
  }
}
