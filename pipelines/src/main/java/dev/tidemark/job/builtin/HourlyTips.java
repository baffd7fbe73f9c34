package dev.tidemark.job.builtin;

import dev.tidemark.internal.job.Stats;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.top.TopN;
import java.math.BigDecimal;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "hourly-tips",
    description = "Sum the tips of each driver in each hour (or --size).",
    footer = {"", "Example:", "  tidemark hourly-tips --input testdata/fares.csv --top"})
final class HourlyTips implements Job {
  @Option(names = "--top", description = "Only the best driver of each window, ties included.")
  boolean top;

  @Option(names = "--value", paramLabel = "FIELD", description = "The field with the tip.")
  @Nullable String value;

  @Mixin WindowOptions window;

  record Tips(
      String driverId,
      Instant windowStart,
      Instant windowEnd,
      BigDecimal tips,
      long fares,
      long revision) {
    static Tips of(String driver, Instant start, Instant end, Stats stats, long revision) {
      return new Tips(driver, start, end, stats.sum(), stats.count(), revision);
    }
  }

  @Override
  public void fields(Fields fields) {
    Taxi.fares(fields).key("driverId", "hack_license").number("tip", "tip_amount").only();
    if (value != null) {
      fields.number(value);
    }
  }

  @Override
  public void define(JobContext job) {
    var hours =
        window.fixed(window.size == null ? WindowLength.parse("1h") : window.size, job.zone());
    // The second window of --top goes by the first one's watermark, which the clock would not move.
    hours = job.inProcessingTime() && !top ? hours.inProcessingTime() : hours;
    var hourly = job.input().apply("Window", hours.aggregate(new Stats.Sum()));
    if (top) {
      Ranking.keepStepsBehind(hourly.results());
      job.results(
          hourly.results().apply("Top", TopN.<String, Stats>of(1, Stats::sum)).results(),
          best -> Tips.of(best.key(), best.start(), best.end(), best.value(), best.revision()));
    } else {
      job.results(
          hourly.results(),
          hour -> Tips.of(hour.key(), hour.start(), hour.end(), hour.value(), hour.revision()));
    }
    job.sideOutputs(hourly);
  }
}
