package dev.tidemark.examples;

import dev.tidemark.process.KeyedContext;
import dev.tidemark.process.KeyedFunction;
import dev.tidemark.process.KeyedValue;
import dev.tidemark.process.Slot;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.values.KV;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** The average of all that a key has had, every ten seconds of processing time. */
final class RunningAverage implements KeyedFunction<String, Long, KV<String, Double>> {
  private static final Duration EVERY = Duration.standardSeconds(10);
  private static final Slot<KeyedValue<Long>> SUM = Slot.value("sum", VarLongCoder.of());
  private static final Slot<KeyedValue<Long>> COUNT = Slot.value("count", VarLongCoder.of());

  @Override
  public void process(Long value, KeyedContext<String, KV<String, Double>> context) {
    long count = context.state(COUNT).getOrDefault(0L);
    if (count == 0) {
      context.timers().registerProcessingTimer(context.processingTime().plus(EVERY));
    }
    context.state(COUNT).set(count + 1);
    context.state(SUM).set(context.state(SUM).getOrDefault(0L) + value);
  }

  @Override
  public void onProcessingTimer(Instant time, KeyedContext<String, KV<String, Double>> context) {
    context.output(
        KV.of(context.key(), (double) context.state(SUM).get() / context.state(COUNT).get()));
    context.timers().registerProcessingTimer(time.plus(EVERY));
  }
}
