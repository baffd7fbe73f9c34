package dev.tidemark.kafka;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.tidemark.cli.Commands;
import dev.tidemark.fixtures.Child;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.input.Inputs;
import dev.tidemark.internal.kafka.KafkaSettings;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.sink.Notices;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.InputRecords;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.source.PartitionStatus;
import dev.tidemark.internal.source.RejectedRecord;
import dev.tidemark.internal.source.WatermarkAlignment;
import dev.tidemark.internal.time.Times;
import dev.tidemark.time.WatermarkStrategy;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.runners.TransformHierarchy;
import org.apache.beam.sdk.util.CoderUtils;
import org.awaitility.pollinterval.FixedPollInterval;

/** The readers of a job's topics as a runner would make them, polled and checkpointed by hand. */
final class TopicReaders implements AutoCloseable {
  static final long IDLE = 1000;

  final List<ParsedRecord> events = new ArrayList<>();
  final List<RejectedRecord> rejected = new ArrayList<>();
  final List<String> notices = new ArrayList<>();

  /** What a state directory would keep. */
  final Map<String, Long> pinned = new HashMap<>();

  final Map<String, String> properties = new HashMap<>();
  String fields = "--key k --time t";
  long idleTimeout = Times.NEVER;
  boolean stopAtEnd;

  private final String job = UUID.randomUUID().toString();
  private final Closeable listening = Notices.listen(job, notices::add);
  private final List<String> sides;
  private final List<Reader<?>> readers = new ArrayList<>();

  /** Takes one topic for each side of the job. */
  TopicReaders(String... sides) {
    this.sides = List.of(sides);
  }

  private static final class Reader<M extends UnboundedSource.CheckpointMark> {
    final UnboundedSource<Batch, M> source;
    UnboundedSource.UnboundedReader<Batch> open;
    byte[] saved;

    Reader(UnboundedSource<Batch, M> source) {
      this.source = source;
    }

    void start(PipelineOptions options) throws IOException {
      open =
          source.createReader(
              options,
              saved == null
                  ? null
                  : CoderUtils.decodeFromByteArray(source.getCheckpointMarkCoder(), saved));
    }

    @SuppressWarnings("unchecked") // A reader's marks are of its source's type.
    void save() throws IOException {
      saved =
          CoderUtils.encodeToByteArray(
              source.getCheckpointMarkCoder(), (M) open.getCheckpointMark());
    }
  }

  /** Starts, or resumes with the splits of the last {@link #stop}. */
  @SuppressWarnings("unchecked") // Only our own source is read.
  TopicReaders start() throws Exception {
    Pipeline pipeline = Pipeline.create();
    pipeline.getOptions().setJobName(job);
    InputSpec spec =
        new InputSpec(
            Commands.job("timeout-count " + fields).sides().get(0),
            ReadOptions.DETECT,
            true,
            WatermarkStrategy.ascending(),
            3_600_000,
            idleTimeout);
    for (String side : sides) {
      KafkaSettings settings =
          new KafkaSettings(
              properties, KafkaSettings.Start.EARLIEST, 0, stopAtEnd, "", false, pinned, side);
      Input input = Inputs.open(side, spec, settings, InputStream.nullInputStream());
      notices.addAll(input.notes());
      InputRecords.read(pipeline, side, List.of(input), false);
    }
    List<UnboundedSource<Batch, ?>> sources = new ArrayList<>();
    pipeline.traverseTopologically(
        new Pipeline.PipelineVisitor.Defaults() {
          @Override
          public CompositeBehavior enterCompositeTransform(TransformHierarchy.Node node) {
            if (readers.isEmpty() && node.getTransform() instanceof Read.Unbounded<?> read) {
              sources.add((UnboundedSource<Batch, ?>) read.getSource());
            }
            return CompositeBehavior.ENTER_TRANSFORM;
          }
        });
    for (UnboundedSource<Batch, ?> source : sources) {
      for (UnboundedSource<Batch, ?> split : source.split(1, pipeline.getOptions())) {
        readers.add(new Reader<>(split));
      }
    }
    for (Reader<?> reader : readers) {
      reader.start(pipeline.getOptions());
    }
    return this;
  }

  void stop() throws IOException {
    for (Reader<?> reader : readers) {
      reader.save();
    }
    crash();
  }

  void crash() throws IOException {
    for (Reader<?> reader : readers) {
      if (reader.open != null) {
        reader.open.close();
      }
      reader.open = null;
    }
  }

  /** Says whether there were records. */
  boolean poll(int index) throws IOException {
    UnboundedSource.UnboundedReader<Batch> reader = readers.get(index).open;
    long promised = reader.getWatermark().getMillis();
    if (!reader.advance()) {
      return false;
    }
    Batch batch = reader.getCurrent();
    batch.events().forEach(event -> assertTrue(event.arrivalWatermark() >= promised));
    events.addAll(batch.events());
    rejected.addAll(batch.rejected());
    return true;
  }

  void pollUntil(String what, BooleanSupplier condition) {
    Child.until(
        what,
        // These polls drive the readers, as a runner's would.
        FixedPollInterval.fixed(50, TimeUnit.MILLISECONDS),
        () -> {
          boolean more;
          do {
            more = false;
            for (int index = 0; index < readers.size(); index++) {
              more |= poll(index);
            }
          } while (more && !condition.getAsBoolean());
          return condition.getAsBoolean();
        });
  }

  void pollUntilRead(int records) {
    pollUntil(records + " are read", () -> events.size() + rejected.size() >= records);
    assertEquals(records, events.size() + rejected.size());
  }

  /** The message with which reading fails. */
  String refusal() {
    return assertThrows(BadInput.class, () -> pollUntil("it fails", () -> false)).getMessage();
  }

  /** Idleness goes by the real clock, so the condition here is that enough of it has gone by. */
  void pollPastTheIdleTimeout() {
    long until = System.currentTimeMillis() + 2 * IDLE;
    pollUntil("the idle timeout is over", () -> System.currentTimeMillis() > until);
  }

  List<Long> watermarks() {
    return readers.stream().map(reader -> reader.open.getWatermark().getMillis()).toList();
  }

  long watermark() {
    return Collections.min(watermarks());
  }

  /** The partition that is furthest behind. */
  PartitionStatus rearmost() {
    return WatermarkAlignment.inThisProcess(job).get(0);
  }

  long late() {
    return events.stream().filter(event -> event.time() < event.arrivalWatermark()).count();
  }

  @Override
  public void close() throws IOException {
    listening.close();
    crash();
  }
}
