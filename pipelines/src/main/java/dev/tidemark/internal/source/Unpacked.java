package dev.tidemark.internal.source;

import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Listener;
import dev.tidemark.internal.sink.Tally;
import dev.tidemark.io.Event;
import dev.tidemark.io.Rejected;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.PCollectionTuple;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.TupleTagList;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The records of one side of a job: keyed and timestamped events, the rejected ones, and the counts
 * of both.
 */
public record Unpacked(
    PCollection<KV<String, Event>> events,
    PCollection<Rejected> rejected,
    PCollection<Chunk> counts) {
  private static final TupleTag<KV<String, Event>> EVENTS = new TupleTag<>("events");
  private static final TupleTag<Rejected> REJECTED = new TupleTag<>("rejected");
  private static final TupleTag<Chunk> COUNTS = new TupleTag<>("counts");

  /**
   * Reads the union of some feeds.
   *
   * @param bounded whether all feeds of the job are read whole, and no checkpoint is needed
   */
  public static Unpacked read(Pipeline pipeline, String name, List<Feed> feeds, boolean bounded) {
    List<PCollection<Batch>> inputs = new ArrayList<>();
    for (Feed feed : feeds) {
      FeedPart part = FeedPart.register(pipeline.getOptions(), feed);
      inputs.add(
          pipeline.apply(
              name + "/Read" + (inputs.size() + 1),
              bounded
                  ? Read.from(new WholeSource(part, false))
                  : Read.from(new StreamSource(part, false))));
    }
    return of(
        name,
        inputs.size() == 1
            ? inputs.get(0)
            : PCollectionList.of(inputs).apply(name + "/Union", Flatten.pCollections()));
  }

  public static Unpacked of(String name, PCollection<Batch> batches) {
    PCollectionTuple all =
        batches.apply(
            name + "/Records",
            ParDo.of(new UnpackFn()).withOutputTags(EVENTS, TupleTagList.of(REJECTED).and(COUNTS)));
    return new Unpacked(
        all.get(EVENTS).setCoder(KvCoder.of(StringUtf8Coder.of(), Event.coder())),
        all.get(REJECTED).setCoder(Rejected.coder()),
        all.get(COUNTS).setCoder(Chunk.coder()));
  }

  static final class UnpackFn extends DoFn<Batch, KV<String, Event>> {
    private transient String job;
    private transient @Nullable Tally tally;

    @Setup
    public void setup(PipelineOptions options) {
      job = options.getJobName();
    }

    @ProcessElement
    public void process(ProcessContext context) {
      Batch batch = context.element();
      Listener.reading(job, batch.size());
      for (Event event : batch.events()) {
        context.outputWithTimestamp(KV.of(event.key(), event), event.time());
      }
      batch.rejected().forEach(rejected -> context.output(REJECTED, rejected));
      tally = tally == null ? new Tally() : tally;
      tally.add(Tally.Counter.READ, batch.size()).add(Tally.Counter.FILTERED, batch.filtered());
    }

    @FinishBundle
    public void finishBundle(FinishBundleContext context) {
      if (tally != null) {
        context.output(COUNTS, Chunk.of(tally), Chunk.TIME, GlobalWindow.INSTANCE);
      }
      tally = null;
    }

    @Override
    @SuppressWarnings("deprecation") // A late record is older than its batch.
    public Duration getAllowedTimestampSkew() {
      return Duration.millis(Long.MAX_VALUE);
    }
  }
}
