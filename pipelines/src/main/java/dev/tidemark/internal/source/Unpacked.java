package dev.tidemark.internal.source;

import dev.tidemark.internal.host.BundleGap;
import dev.tidemark.internal.host.Records;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Listener;
import dev.tidemark.internal.sink.Tally;
import dev.tidemark.io.Event;
import dev.tidemark.io.Rejected;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionTuple;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.TupleTagList;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * One side of a job: its events, still in their batches, the rejected records, and the counts of
 * both.
 */
public record Unpacked(
    Records<Batch, String, Event> events,
    PCollection<Rejected> rejected,
    PCollection<Chunk> counts) {
  private static final TupleTag<Rejected> REJECTED = new TupleTag<>("rejected");
  private static final TupleTag<Chunk> COUNTS = new TupleTag<>("counts");

  /**
   * Reads the union of some feeds as one source: after a {@code Flatten}, Flink would serialize
   * every batch.
   *
   * @param bounded whether all feeds of the job are read whole, and no checkpoint is needed
   */
  public static Unpacked read(Pipeline pipeline, String name, List<Feed> feeds, boolean bounded) {
    FeedPart union = FeedPart.register(pipeline.getOptions(), feeds);
    return of(
        name,
        pipeline.apply(
            name + "/Read",
            bounded
                ? Read.from(new WholeSource(union, false))
                : Read.from(new StreamSource(union, false))));
  }

  public static Unpacked of(String name, PCollection<Batch> batches) {
    PCollectionTuple counted =
        batches.apply(
            name + "/Count",
            ParDo.of(new CountFn()).withOutputTags(COUNTS, TupleTagList.of(REJECTED)));
    Records<Batch, String, Event> events =
        new Records<>(
            batches,
            KvCoder.of(StringUtf8Coder.of(), Event.coder()),
            (batch, timestamp, receiver) -> {
              for (Event event : batch.events()) {
                receiver.accept(event.key(), event, event.time().getMillis());
              }
            });
    return new Unpacked(
        events,
        counted.get(REJECTED).setCoder(Rejected.coder()),
        counted.get(COUNTS).setCoder(Chunk.coder()));
  }

  /** The events one by one, keyed and timestamped, for any Beam transform. */
  public PCollection<KV<String, Event>> each(String name) {
    return events.elements().apply(name, ParDo.of(new EachFn())).setCoder(events.coder());
  }

  static final class CountFn extends DoFn<Batch, Chunk> {
    private transient @Nullable Tally tally;

    @ProcessElement
    public void process(ProcessContext context) {
      Batch batch = context.element();
      Listener.reading(context.getPipelineOptions().getJobName(), batch.size());
      batch.rejected().forEach(rejected -> context.output(REJECTED, rejected));
      tally = tally == null ? new Tally() : tally;
      tally.add(Tally.Counter.READ, batch.size()).add(Tally.Counter.FILTERED, batch.filtered());
    }

    @FinishBundle
    public void finishBundle(FinishBundleContext context) {
      if (tally != null) {
        context.output(Chunk.of(tally), Chunk.TIME, GlobalWindow.INSTANCE);
      }
      tally = null;
    }
  }

  static final class EachFn extends DoFn<Batch, KV<String, Event>> {
    @ProcessElement
    public void process(ProcessContext context) {
      for (Event event : context.element().events()) {
        context.outputWithTimestamp(KV.of(event.key(), event), event.time());
      }
    }

    @FinishBundle
    public void finishBundle() {
      BundleGap.request();
    }

    @Override
    @SuppressWarnings("deprecation") // A late record is older than its batch.
    public Duration getAllowedTimestampSkew() {
      return Duration.millis(Long.MAX_VALUE);
    }
  }
}
