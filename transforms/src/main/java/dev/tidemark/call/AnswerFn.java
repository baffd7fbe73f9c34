package dev.tidemark.call;

import dev.tidemark.internal.block.BlockPlan;
import dev.tidemark.internal.block.Rejects;
import dev.tidemark.internal.runner.CarriedTimes;
import dev.tidemark.time.FailedCall;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.WindowedValues;
import org.joda.time.Instant;

/** Gives each {@link Called} its record's pane back, and sends it to its output. */
final class AnswerFn<K, V, U> extends DoFn<Called<K, V, U>, KV<K, U>>
    implements CarriedTimes.Reader {
  final TupleTag<KV<K, U>> answered = new TupleTag<>("answered");
  final TupleTag<KV<K, V>> failed = new TupleTag<>("failed");
  private final BlockPlan.Name step;

  AnswerFn(BlockPlan.Name step) {
    this.step = step;
  }

  @ProcessElement
  public void process(ProcessContext context) {
    Called<K, V, U> outcome = context.element();
    KV<K, V> record = outcome.record();
    if (outcome.answer() != null) {
      emit(context, answered, KV.of(record.getKey(), outcome.answer()));
      return;
    }
    emit(context, failed, record);
    context.output(
        Rejects.TAG,
        new FailedCall(
            step.text(),
            Rejects.textOf(record.getKey()),
            Instant.ofEpochMilli(CarriedTimes.timeIn(outcome.pane(), context.timestamp())),
            "record",
            outcome.problem(),
            Rejects.textOf(record.getValue())));
  }

  private <T> void emit(ProcessContext context, TupleTag<T> tag, T value) {
    context.outputWindowedValue(
        tag,
        WindowedValues.of(
            value, context.timestamp(), GlobalWindow.INSTANCE, context.element().pane()));
  }
}
