package dev.tidemark.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.runner.CarriedTimes;
import dev.tidemark.time.Late;
import dev.tidemark.top.Ranked;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;

/** Writes the records of one output as chunks of JSON Lines, each with its counts. */
public final class RenderFn<T> extends DoFn<T, Chunk> implements CarriedTimes.Sink {
  private static final int CHUNK_BYTES = 256 << 10;

  private final OutputName outputName;
  private final Row.Fields<? super T> fields;
  private final Map<String, Long> perRecord;
  private final boolean timed;
  private final AtomicBoolean typed;
  private boolean isRanking;
  private transient Row row;
  private transient LongStream.Builder times;
  private long count;
  private long furthestBehind;

  /**
   * @param perRecord what each record adds to which counters
   * @param typed whether the destination wants {@link Columns}; it is set before the job runs
   */
  public RenderFn(
      OutputName outputName,
      Row.Fields<? super T> fields,
      Map<String, Long> perRecord,
      AtomicBoolean typed) {
    this.typed = typed;
    this.outputName = outputName;
    this.fields = fields;
    timed = outputName.hasTimes();
    this.perRecord = new TreeMap<>(perRecord);
  }

  @Setup
  public void setup() {
    row = new Row();
    if (typed.get()) {
      row.keepTypes();
    }
    times = LongStream.builder();
  }

  @ProcessElement
  public void process(ProcessContext context) throws IOException {
    row.add(context.element(), fields);
    count++;
    isRanking = typed.get() && context.element() instanceof Ranked<?, ?>;

    if (timed) {
      times.add(CarriedTimes.timeOf(context));
    }
    if (context.element() instanceof Late<?, ?> late) {
      furthestBehind =
          Math.max(furthestBehind, late.watermark().getMillis() - late.time().getMillis());
    }
    if (row.size() >= CHUNK_BYTES) {
      context.output(take());
    }
  }

  @FinishBundle
  public void finishBundle(FinishBundleContext context) throws IOException {
    if (count > 0) {
      context.output(take(), Chunk.TIME, GlobalWindow.INSTANCE);
    }
  }

  private Chunk take() throws IOException {
    Counts counts = new Counts();
    perRecord.forEach((counter, each) -> counts.add(counter, each * count));
    counts.noteBehind(furthestBehind);
    Chunk chunk =
        new Chunk(
            outputName,
            row.take(),
            counts,
            times.build().toArray(),
            new Columns(row.takeTypes(), isRanking));
    times = LongStream.builder();
    if (!outputName.equals(OutputName.RESULTS)) {
      new String(chunk.bytes(), UTF_8)
          .lines()
          .limit(3)
          .forEach(
              line -> {
                counts.addExample(outputName, line);
                if (outputName.equals(OutputName.UNMATCHED)) {
                  counts.noteUnmatched(line);
                }
              });
    }
    count = 0;
    return chunk;
  }
}
