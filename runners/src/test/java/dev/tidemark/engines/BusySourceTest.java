package dev.tidemark.engines;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.junit.Assert.assertEquals;

import dev.tidemark.cli.Commands;
import dev.tidemark.fixtures.Child;
import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.engine.Execution;
import dev.tidemark.internal.engine.FlinkSettings;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.job.ConfiguredJob;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.internal.sink.OutputListener;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.InputRecords;
import dev.tidemark.internal.source.RecordStamper;
import dev.tidemark.internal.source.SplitReader;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.junit.Test;

/**
 * The watermark gets past a step whose source never runs dry.
 *
 * <p>The source leaves a window behind, stays busy for a few bundles, and then blocks its task
 * until that window's result is out. A blocked task passes no watermark on, so the result comes
 * only if the watermark got through while the task was busy, however far the later steps lag.
 */
public class BusySourceTest {
  /** Now and then a watermark gets through by luck, so it takes several windows to tell. */
  private static final int WINDOWS = 6;

  private static final int BUSY_BUNDLES = 3;
  private static final long WINDOW_MILLIS = 1000;
  private static final AtomicLong BUNDLES = new AtomicLong();
  private static final AtomicLong CLOSED = new AtomicLong();

  /** Shares the source's task. */
  private static final class CountBundles extends DoFn<Batch, Void> {
    @ProcessElement
    public void process() {}

    @FinishBundle
    public void finishBundle() {
      BUNDLES.incrementAndGet();
    }
  }

  /** Always has a record ready. */
  private record Endless(ReadOptions format, Selection selection) implements Input {
    @Override
    public int parts() {
      return 1;
    }

    @Override
    public boolean isFinite() {
      return false;
    }

    @Override
    public String identity() {
      return null;
    }

    @Override
    public List<String> readingOptions() {
      return List.of();
    }

    @Override
    public SplitReader open(int part, ByteReader saved) {
      RecordStamper stamper =
          RecordStamper.byHand(
              new RecordStamper.Origin("endless", "line"), new MessageParser(format, selection));
      return new SplitReader() {
        private long window;
        private long busyUntil = 1;

        @Override
        public Batch poll(int mostRecords) {
          if (BUNDLES.get() >= busyUntil) {
            Child.until(window + " windows have closed", () -> CLOSED.get() >= window);
            window++;
            busyUntil = BUNDLES.get() + BUSY_BUNDLES;
          }
          long time = window * WINDOW_MILLIS + 1;
          Batch batch = new Batch();
          while (!batch.isFull()) {
            stamper.take(
                new Frame(("{\"k\":1,\"v\":1,\"t\":" + time + "}").getBytes(UTF_8), time, null),
                0,
                batch);
          }
          stamper.advanceTo(time);
          return batch;
        }

        @Override
        public long watermark() {
          return stamper.watermark();
        }

        @Override
        public boolean ended() {
          return false;
        }

        @Override
        public Runnable save(ByteWriter out) {
          return () -> {};
        }

        @Override
        public void close() {}
      };
    }
  }

  @Test
  public void windowsCloseAlthoughTheSourceNeverRunsDry() throws Exception {
    ConfiguredJob tips =
        Commands.job("hourly-tips --size 1s --key k --time t --time-format ms --value v");
    Engine engine =
        new Engine(Engine.Runner.FLINK, 1, null, FlinkSettings.withoutCheckpoints(null), List.of());
    Pipeline pipeline = Pipeline.create(engine.options("busy"));
    InputRecords input =
        InputRecords.read(
            pipeline, "Input", List.of(new Endless(tips.format(), tips.sides().get(0))), false);
    OutputListener.attach(tips.apply(List.of(input)).chunks(), true);
    input.batches().apply(ParDo.of(new CountBundles()));

    Consumer<Chunk> counter = chunk -> CLOSED.addAndGet(chunk.counts().get(Counts.Counter.RESULTS));
    try (OutputListener listener = new OutputListener("busy", counter)) {
      Execution execution = engine.start(pipeline);
      try {
        Child.until("all windows have closed", () -> execution.await(0) || CLOSED.get() >= WINDOWS);
        assertThat(CLOSED.get(), greaterThanOrEqualTo((long) WINDOWS));
      } finally {
        execution.cancel();
      }
      assertEquals(0, listener.counts().get(Counts.Counter.LATE));
    }
  }
}
