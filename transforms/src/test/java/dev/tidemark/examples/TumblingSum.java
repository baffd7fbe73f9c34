package dev.tidemark.examples;

import dev.tidemark.process.KeyedContext;
import dev.tidemark.process.KeyedFunction;
import dev.tidemark.process.KeyedMap;
import dev.tidemark.process.Slot;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Duration;
import org.joda.time.Instant;

/**
 * The pseudo-window, written as a process function: a map from window end to sum, and a timer per
 * window.
 */
final class TumblingSum implements KeyedFunction<String, Long, KV<String, Long>> {
  static final TupleTag<Long> LATE = new TupleTag<>("late");
  private static final Slot<KeyedMap<Long, Long>> SUMS =
      Slot.map("sums", VarLongCoder.of(), VarLongCoder.of());
  private final long size;

  TumblingSum(Duration size) {
    this.size = size.getMillis();
  }

  @Override
  public void process(Long amount, KeyedContext<String, KV<String, Long>> context) {
    long time = context.timestamp().getMillis();
    long end = time - Math.floorMod(time, size) + size;
    if (end <= context.watermark().getMillis()) {
      context.output(LATE, amount);
      return;
    }
    KeyedMap<Long, Long> sums = context.state(SUMS);
    sums.put(end, sums.getOrDefault(end, 0L) + amount);
    context.timers().registerEventTimer(Instant.ofEpochMilli(end - 1));
  }

  @Override
  public void onEventTimer(Instant time, KeyedContext<String, KV<String, Long>> context) {
    KeyedMap<Long, Long> sums = context.state(SUMS);
    long end = time.getMillis() + 1;
    context.output(KV.of(context.key(), sums.get(end)));
    sums.remove(end);
  }
}
