package dev.tidemark.job;

import dev.tidemark.io.Event;
import dev.tidemark.time.BlockResult;
import dev.tidemark.time.Sides;
import java.time.ZoneId;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Instant;

/**
 * The two ends of a job, while it is being defined.
 *
 * <p>An output takes Java records, maps, {@code KV}s, events, plain values or the results of
 * blocks. Each becomes one row, with its field names in snake_case. Tidemark implements this
 * interface, and may add methods to it.
 */
public interface JobContext {
  /** The records of a job with one input, by key, with their event time as their timestamp. */
  PCollection<KV<String, Event>> input();

  /** The records of an input that {@link Job#inputs} has named. */
  default PCollection<KV<String, Event>> input(String name) {
    throw new UnsupportedOperationException(getClass().getName() + " has no named inputs");
  }

  /** A table that {@link Job#inputs} has named. */
  default Table table(String name) {
    throw new UnsupportedOperationException(getClass().getName() + " has no tables");
  }

  /** The left input of a {@link TwoInputJob}. */
  PCollection<KV<String, Event>> left();

  /** The right input of a {@link TwoInputJob}. */
  PCollection<KV<String, Event>> right();

  /** Both inputs of a {@link TwoInputJob}, ready for a join. */
  Sides<String, Event, Event> sides();

  /** The one input as two sides: the records that pass the test, and the others. */
  Sides<String, Event, Event> split(SerializableFunction<Event, Boolean> isLeft);

  /** Writes the job's results. */
  void results(PCollection<?> results);

  /** Writes the job's results, each as the row that the function makes of it. */
  <T> void results(PCollection<T> results, SerializableFunction<T, ?> toRow);

  /**
   * Writes a side output, which gets a folder or topic of its own. Under the names {@code late},
   * {@code unmatched}, {@code pending} and {@code rejected}, its records count as that in the
   * summary and not as used.
   */
  void output(String name, PCollection<?> records);

  /** Writes a side output, each record as the row that the function makes of it. */
  <T> void output(String name, PCollection<T> records, SerializableFunction<T, ?> toRow);

  /**
   * Writes a block's late, unmatched and pending records, and accounts for it in the summary. If
   * this is forgotten, those records are written and counted all the same.
   */
  void sideOutputs(BlockResult<?> block);

  /**
   * Whether {@code --time-mode processing} was given. {@link #sides} and {@link #split} follow it.
   * A block that is not told goes by the time at which each record was read.
   */
  boolean inProcessingTime();

  /** The {@code --zone}. */
  ZoneId zone();

  /** Reads the text of an option as a time, in the {@code --zone} unless it names an offset. */
  Instant time(String option, String text);
}
