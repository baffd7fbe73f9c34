package dev.tidemark.internal.job;

import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.source.InputRecords;
import dev.tidemark.job.Job;
import dev.tidemark.options.ErrorOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A job with its options set, and without its ends.
 *
 * @param format the options that all inputs share
 * @param optionTimes reads an option, given its name and text, as a time
 * @param maxErrors how many failed calls of the job's own code are rejected; null to fail at the
 *     first
 * @param jars the job's own code, which workers must be sent
 */
public record ConfiguredJob(
    Job job,
    List<Side> inputs,
    Map<String, FileTable> tables,
    ReadOptions format,
    boolean processingTime,
    ToLongBiFunction<String, String> optionTimes,
    @Nullable Long maxErrors,
    List<Path> jars) {
  /**
   * One input of the job.
   *
   * @param name null unless the job has named it
   */
  public record Side(@Nullable String name, Selection selection, ReadOptions format) {}

  /** The fields to read from each input. */
  public List<Selection> sides() {
    return inputs.stream().map(Side::selection).toList();
  }

  public boolean hasNamedInputs() {
    return inputs.get(0).name() != null;
  }

  /** The name of the steps that read one side. It is part of the stored format. */
  public String sideName(int side) {
    if (hasNamedInputs()) {
      return "Input " + inputs.get(side).name();
    }
    return inputs.size() == 1 ? "Input" : side == 0 ? "Left" : "Right";
  }

  /** Whether records are timed by the clock, not by a field. */
  public boolean byClock() {
    return inputs.get(0).selection().time() == null;
  }

  /** Another definition for the same inputs. */
  public ConfiguredJob with(Job other) {
    return new ConfiguredJob(
        other, inputs, tables, format, processingTime, optionTimes, maxErrors, jars);
  }

  /** Applies the job to its inputs, and gathers all that it puts out. */
  public JobOutputs apply(List<InputRecords> records) {
    if (maxErrors != null) {
      ErrorOptions options =
          records.get(0).batches().getPipeline().getOptions().as(ErrorOptions.class);
      options.setTidemarkOnError(ErrorOptions.OnError.REJECT);
      options.setTidemarkMaxErrors(maxErrors);
    }
    JobDefinition definition = new JobDefinition(this, records);
    job.define(definition);
    return definition.finish();
  }
}
