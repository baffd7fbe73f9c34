package dev.tidemark.benchmark;

import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.FileInput;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.SplitReader;
import dev.tidemark.internal.source.WatermarkAlignment;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.flink.streaming.api.functions.source.legacy.RichParallelSourceFunction;
import org.apache.flink.streaming.api.watermark.Watermark;

/**
 * Our readers as a native Flink source, so that the native peer parses and paces its input exactly
 * as we do.
 */
@SuppressWarnings("deprecation") // The simple source interface is also the cheapest per record.
final class SplitReaderSource<T> extends RichParallelSourceFunction<T> {
  private static final long serialVersionUID = 1;
  private final List<Input> inputs;
  private final SerializableFunction<ParsedRecord, T> slim;
  private volatile boolean running = true;

  SplitReaderSource(List<Input> inputs, SerializableFunction<ParsedRecord, T> slim) {
    this.inputs = inputs;
    this.slim = slim;
  }

  @Override
  public void run(SourceContext<T> context) throws IOException {
    int index = 0;
    for (Input input : inputs) {
      for (int part = 0; part < input.parts(); part++) {
        if (index++ % Workload.PARALLELISM
            == getRuntimeContext().getTaskInfo().getIndexOfThisSubtask()) {
          read(input, part, context);
        }
      }
    }
  }

  /** A streamed workload has at most one part per worker, so its watermark is the worker's. */
  private void read(Input input, int part, SourceContext<T> context) throws IOException {
    WatermarkAlignment alignment =
        new WatermarkAlignment("peer", input instanceof FileInput && !input.isWhole());
    try (SplitReader splitReader = input.open(part, null)) {
      while (running && !splitReader.ended()) {
        if (alignment.mustWait()) {
          LockSupport.parkNanos(1_000_000);
          continue;
        }
        Batch batch = splitReader.poll();
        alignment.reached(splitReader.watermark(), batch.size(), System.currentTimeMillis());
        synchronized (context.getCheckpointLock()) {
          for (ParsedRecord event : batch.events()) {
            context.collectWithTimestamp(slim.apply(event), event.time());
          }
          if (!input.isWhole()) {
            context.emitWatermark(new Watermark(splitReader.watermark() - 1));
          }
        }
      }
    } finally {
      alignment.leave();
    }
  }

  @Override
  public void cancel() {
    running = false;
  }
}
