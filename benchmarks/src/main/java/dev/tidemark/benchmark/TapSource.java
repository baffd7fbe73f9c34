package dev.tidemark.benchmark;

import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.Feed;
import dev.tidemark.internal.source.FileFeed;
import dev.tidemark.internal.source.Pace;
import dev.tidemark.internal.source.Tap;
import dev.tidemark.io.Event;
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
final class TapSource<T> extends RichParallelSourceFunction<T> {
  private static final long serialVersionUID = 1;
  private final List<Feed> feeds;
  private final SerializableFunction<Event, T> slim;
  private volatile boolean running = true;

  TapSource(List<Feed> feeds, SerializableFunction<Event, T> slim) {
    this.feeds = feeds;
    this.slim = slim;
  }

  @Override
  public void run(SourceContext<T> context) throws IOException {
    int index = 0;
    for (Feed feed : feeds) {
      for (int part = 0; part < feed.parts(); part++) {
        if (index++ % Workload.PARALLELISM
            == getRuntimeContext().getTaskInfo().getIndexOfThisSubtask()) {
          read(feed, part, context);
        }
      }
    }
  }

  /** A streamed workload has at most one part per worker, so its watermark is the worker's. */
  private void read(Feed feed, int part, SourceContext<T> context) throws IOException {
    Pace pace = new Pace("peer", feed instanceof FileFeed && !feed.isWhole());
    try (Tap tap = feed.open(part, null)) {
      while (running && !tap.ended()) {
        if (pace.mustWait()) {
          LockSupport.parkNanos(1_000_000);
          continue;
        }
        Batch batch = tap.poll();
        pace.reached(tap.watermark());
        synchronized (context.getCheckpointLock()) {
          for (Event event : batch.events()) {
            context.collectWithTimestamp(slim.apply(event), event.time().getMillis());
          }
          if (!feed.isWhole()) {
            context.emitWatermark(new Watermark(tap.watermark() - 1));
          }
        }
      }
    } finally {
      pace.leave();
    }
  }

  @Override
  public void cancel() {
    running = false;
  }
}
