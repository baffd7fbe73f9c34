package dev.tidemark.internal.job;

import dev.tidemark.internal.sink.Report;
import dev.tidemark.internal.source.Unpacked;
import dev.tidemark.io.Event;
import java.util.List;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;

/**
 * The middle of a job, between its sources and its sink. The step names that it gives are part of
 * the stored format.
 */
@FunctionalInterface
public interface Job {
  /** Applies the job to one collection per side. */
  void apply(List<PCollection<KV<String, Event>>> inputs, boolean processingTime, Report report);

  /** The name of the steps that read one side. */
  static String sideName(int side, int sides) {
    return sides == 1 ? "Input" : side == 0 ? "Left" : "Right";
  }

  /**
   * Applies the job to its sides, and reports their counts and rejected records with its own
   * outputs.
   */
  default Report run(List<Unpacked> sides, boolean processingTime) {
    Report report = new Report();
    for (int side = 0; side < sides.size(); side++) {
      report.input(sideName(side, sides.size()), sides.get(side));
    }
    apply(sides.stream().map(Unpacked::events).toList(), processingTime, report);
    return report;
  }
}
