package dev.tidemark.internal.job;

import dev.tidemark.internal.block.Rejects;
import dev.tidemark.internal.runner.CarriedTimes;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.internal.sink.OutputName;
import dev.tidemark.internal.sink.RenderFn;
import dev.tidemark.internal.sink.Row;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.InputRecords;
import dev.tidemark.internal.source.RejectedRecord;
import dev.tidemark.time.FailedCall;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.windowing.DefaultTrigger;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.PCollectionTuple;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.TupleTagList;
import org.apache.beam.sdk.values.WindowingStrategy;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;

/** Gathers everything that a job puts out into one stream of chunks. */
public final class JobOutputs {
  private final List<PCollection<Chunk>> chunks = new ArrayList<>();
  private final Set<OutputName> names = new TreeSet<>();
  private final Map<String, Integer> steps = new HashMap<>();

  private final List<String> warnings = new ArrayList<>();

  private final List<String> timingWarnings = new ArrayList<>();

  private final AtomicBoolean typed = new AtomicBoolean();
  private boolean usesClock;
  private boolean startsWithFunction;

  JobOutputs() {}

  void note(boolean blockUsesClock, boolean blockIsFirstFunction) {
    usesClock |= blockUsesClock;
    startsWithFunction |= blockIsFirstFunction;
  }

  /** Whether something may come out when the clock moves. */
  public boolean usesClock() {
    return usesClock;
  }

  /** Whether a user's code is called for each record of an input. */
  public boolean startsWithFunction() {
    return startsWithFunction;
  }

  /** What in the job is likely to be a mistake. */
  public List<String> warnings() {
    return warnings;
  }

  /** What in the job would let a stream give another answer on another run. */
  public List<String> timingWarnings() {
    return timingWarnings;
  }

  /** The outputs that this job can have. */
  public Set<OutputName> names() {
    return names;
  }

  /** Makes the chunks carry the types of their fields. */
  public void keepTypes() {
    typed.set(true);
  }

  public PCollection<Chunk> chunks() {
    return PCollectionList.of(chunks).apply("Outputs", Flatten.pCollections());
  }

  /** A named input has a line of its own in the summary. */
  void input(InputRecords input, @Nullable String name) {
    Map<String, Long> perRejected = new HashMap<>(Map.of(Counts.Counter.REJECTED.name(), 1L));
    if (name != null) {
      count(
          input.name() + "/All",
          input.batches(),
          Batch::size,
          Counts.ofInput(name, Counts.Counter.READ));
      count(
          input.name() + "/Filtered",
          input.batches(),
          Batch::filtered,
          Counts.ofInput(name, Counts.Counter.FILTERED));
      perRejected.put(Counts.ofInput(name, Counts.Counter.REJECTED), 1L);
    }
    InputRecords.Counted<RejectedRecord> counted = input.count(row -> row, RejectedRecord.coder());
    chunks.add(counted.counts());
    write(
        input.name() + "/Rejected",
        OutputName.REJECTED,
        counted.rejected(),
        ResultRows.of(row -> row),
        perRejected);
  }

  /**
   * @param perRecord what each record adds to which counters
   */
  <T> void write(
      String step,
      OutputName name,
      PCollection<T> records,
      Row.Fields<? super T> fields,
      Map<String, Long> perRecord) {
    names.add(name);
    chunks.add(
        inGlobalWindow(step, records)
            .apply(unique(step), ParDo.of(new RenderFn<T>(name, fields, perRecord, typed)))
            .setCoder(Chunk.coder()));
  }

  /** Rejects the records of which no row can be made. */
  <T> PCollection<T> withoutFailing(
      String step, PCollection<T> records, Row.Fields<? super T> fields, Rejects rejects) {
    TupleTag<T> writable = new TupleTag<>("writable");
    PCollectionTuple tried =
        records.apply(
            unique(step + " trial"),
            ParDo.of(new TryRowFn<T>(fields, rejects))
                .withOutputTags(writable, TupleTagList.of(Rejects.TAG)));
    writeFailed(
        step,
        tried.get(Rejects.TAG).setCoder(FailedCall.coder()),
        Counts.ofStep(step, Counts.Counter.REJECTED));
    return tried.get(writable).setCoder(records.getCoder());
  }

  void writeFailed(String step, PCollection<FailedCall> calls, String counter) {
    write(step + "/Failed", OutputName.REJECTED, calls, ResultRows.failed(), Map.of(counter, 1L));
  }

  <T> void count(
      String step,
      PCollection<T> elements,
      SerializableFunction<? super T, Long> records,
      String counter) {
    chunks.add(
        inGlobalWindow(step, elements)
            .apply(unique(step), ParDo.of(new UsedFn<T>(records, counter)))
            .setCoder(Chunk.coder()));
  }

  /** A job may end in windows of Beam's own, which could not be flattened with the rest. */
  private <T> PCollection<T> inGlobalWindow(String step, PCollection<T> records) {
    WindowingStrategy<?, ?> windows = records.getWindowingStrategy();
    return windows.getWindowFn() instanceof GlobalWindows
            && windows.getTrigger() instanceof DefaultTrigger
        ? records
        : records.apply(
            unique(step + " window"),
            Window.<T>into(new GlobalWindows())
                .triggering(DefaultTrigger.of())
                .withAllowedLateness(Duration.ZERO)
                .discardingFiredPanes());
  }

  private String unique(String step) {
    int uses = steps.merge(step, 1, Integer::sum);
    return uses == 1 ? step : step + " " + uses;
  }

  /** Adds up a count per bundle. The class's name is part of its step's name. */
  private static final class UsedFn<T> extends DoFn<T, Chunk> implements CarriedTimes.Sink {
    private final SerializableFunction<? super T, Long> records;
    private final String counter;
    private long sum;

    UsedFn(SerializableFunction<? super T, Long> records, String counter) {
      this.records = records;
      this.counter = counter;
    }

    @ProcessElement
    public void process(ProcessContext context) {
      sum += records.apply(context.element());
    }

    @FinishBundle
    public void finishBundle(FinishBundleContext context) {
      if (sum != 0) {
        context.output(Chunk.of(new Counts().add(counter, sum)), Chunk.TIME, GlobalWindow.INSTANCE);
      }
      sum = 0;
    }
  }
}
