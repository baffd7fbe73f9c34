package dev.tidemark.internal.job;

import dev.tidemark.internal.block.BlockEntry;
import dev.tidemark.internal.block.BlockPlan;
import dev.tidemark.internal.block.Rejects;
import dev.tidemark.internal.graph.Unbatch;
import dev.tidemark.internal.host.Records;
import dev.tidemark.internal.sink.OutputName;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.InputRecords;
import dev.tidemark.io.Event;
import dev.tidemark.job.JobContext;
import dev.tidemark.job.Table;
import dev.tidemark.time.BlockResult;
import dev.tidemark.time.Sides;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Instant;

/**
 * The {@link JobContext} that a job is given. It notes what the job asks for, and then wires it.
 */
final class JobDefinition implements JobContext {
  /** An output that the job has asked for. */
  private record Wanted<T>(
      OutputName name, PCollection<T> records, SerializableFunction<T, ?> toRow) {
    void addTo(JobOutputs outputs, Accounting accounting) {
      String step = name.counter() != null ? name.capitalized() : "Output " + name.label();
      PipelineOptions options = records.getPipeline().getOptions();
      BlockPlan.Name place = new BlockPlan.Name(options.getJobName());
      place.set(step);
      Rejects rejects = Rejects.ifWanted(place, options, false);
      PCollection<T> writable =
          rejects == null
              ? records
              : outputs.withoutFailing(step, records, ResultRows.of(toRow), rejects);
      outputs.write(step, name, writable, ResultRows.of(toRow), accounting.ofOutput(name, records));
    }
  }

  private final ConfiguredJob job;
  private final List<InputRecords> inputs;
  private final Map<String, JobGraph.Entry> entries = new LinkedHashMap<>();
  private final List<Wanted<?>> wanted = new ArrayList<>();
  private final List<PCollection<Long>> namedBlocks = new ArrayList<>();

  JobDefinition(ConfiguredJob job, List<InputRecords> inputs) {
    this.job = job;
    this.inputs = inputs;
  }

  @Override
  public PCollection<KV<String, Event>> input() {
    return whole(only());
  }

  @Override
  public PCollection<KV<String, Event>> input(String name) {
    for (int side = 0; side < inputs.size(); side++) {
      if (name.equals(job.inputs().get(side).name())) {
        return whole(inputs.get(side));
      }
    }
    throw new IllegalArgumentException("the job has no input '" + name + "'; name it in inputs()");
  }

  @Override
  public Table table(String name) {
    Table table = job.tables().get(name);
    if (table == null) {
      throw new IllegalArgumentException(
          "the job has no table '" + name + "'; name it in inputs()");
    }
    return table;
  }

  @Override
  public PCollection<KV<String, Event>> left() {
    return whole(oneOfTwo(0));
  }

  @Override
  public PCollection<KV<String, Event>> right() {
    return whole(oneOfTwo(1));
  }

  @Override
  public Sides<String, Event, Event> sides() {
    return timed(Sides.of(left(), right()));
  }

  @Override
  public Sides<String, Event, Event> split(SerializableFunction<Event, Boolean> isLeft) {
    Records<Batch, String, Event> all = only().as(Event.coder());
    String name = "Split" + (entries.isEmpty() ? "" : entries.size());
    return timed(
        Sides.of(
            entry(name + "/Left", only(), all.where(isLeft), JobGraph.Entry.HALF),
            entry(
                name + "/Right",
                only(),
                all.where(event -> !isLeft.apply(event)),
                JobGraph.Entry.HALF)));
  }

  private InputRecords only() {
    if (inputs.size() != 1) {
      throw new IllegalArgumentException(
          job.hasNamedInputs()
              ? "this job reads each input by its name"
              : "a TwoInputJob reads left(), right() or sides()");
    }
    return inputs.get(0);
  }

  private InputRecords oneOfTwo(int side) {
    if (job.hasNamedInputs()) {
      throw new IllegalArgumentException(
          "this job reads each input by its name; Sides.of joins two");
    }
    if (inputs.size() != 2) {
      throw new IllegalArgumentException(
          "this job has one input(); for two, implement TwoInputJob");
    }
    return inputs.get(side);
  }

  private PCollection<KV<String, Event>> whole(InputRecords input) {
    return entry(input.name() + "/Events", input, input.as(Event.coder()), JobGraph.Entry.WHOLE);
  }

  private PCollection<KV<String, Event>> entry(
      String step, InputRecords input, Records<Batch, String, Event> records, int share) {
    return entries
        .computeIfAbsent(step, name -> new JobGraph.Entry(input, Unbatch.of(name, records), share))
        .events();
  }

  private Sides<String, Event, Event> timed(Sides<String, Event, Event> sides) {
    return job.processingTime() ? sides.inProcessingTime() : sides;
  }

  @Override
  public void results(PCollection<?> results) {
    output(OutputName.RESULTS.label(), results);
  }

  @Override
  public <T> void results(PCollection<T> results, SerializableFunction<T, ?> toRow) {
    output(OutputName.RESULTS.label(), results, toRow);
  }

  @Override
  public void output(String name, PCollection<?> records) {
    output(name, records, record -> record);
  }

  @Override
  public <T> void output(String name, PCollection<T> records, SerializableFunction<T, ?> toRow) {
    wanted.add(new Wanted<>(OutputName.of(name), records, toRow));
  }

  @Override
  public void sideOutputs(BlockResult<?> block) {
    namedBlocks.add(block.used());
  }

  @Override
  public boolean inProcessingTime() {
    return job.processingTime();
  }

  @Override
  public ZoneId zone() {
    return job.format().conventions().zone();
  }

  @Override
  public Instant time(String option, String text) {
    return Instant.ofEpochMilli(job.optionTimes().applyAsLong(option, text));
  }

  JobOutputs finish() {
    if (wanted.isEmpty()) {
      throw new IllegalArgumentException(
          "the job writes nothing: define() must call results() or output()");
    }
    JobGraph graph = new JobGraph(inputs, entries.values());
    graph
        .blocks()
        .forEach(
            block -> block.ownSideOutputs().forEach((name, records) -> keep(name, records, graph)));
    JobOutputs outputs = new JobOutputs();
    Accounting accounting = new Accounting(graph, namedBlocks);
    for (int side = 0; side < inputs.size(); side++) {
      outputs.input(inputs.get(side), job.inputs().get(side).name());
    }
    for (JobGraph.Block block : graph.blocks()) {
      if (graph.goesByRunnersWatermark(block) && !job.byClock()) {
        outputs
            .timingWarnings()
            .add(
                "the records of '"
                    + block.name()
                    + "' have lost their arrival watermark in a step with a grouping, timers or a buffer, so which are late depends on timing");
      }
      outputs.note(
          block.anyEntry(BlockEntry::usesClock),
          graph.isFirst(block) && block.anyEntry(BlockEntry::inTurn));
      graph.aggregatedUpdates(block).ifPresent(outputs.warnings()::add);
    }
    accounting.addTo(outputs, records -> isTaken(records, graph));
    wanted.forEach(output -> output.addTo(outputs, accounting));
    return outputs;
  }

  /** A function's side output that goes nowhere is written under its tag's id. */
  private void keep(String id, PCollection<?> records, JobGraph graph) {
    if (!isTaken(records, graph)) {
      output(id, records);
    }
  }

  private boolean isTaken(PCollection<?> records, JobGraph graph) {
    return graph.isRead(records)
        || wanted.stream().anyMatch(output -> output.records().equals(records));
  }
}
