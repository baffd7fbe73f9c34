package dev.tidemark.cli;

import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.job.Job;
import dev.tidemark.internal.job.Jobs;
import dev.tidemark.internal.job.Taxi;
import dev.tidemark.window.PseudoWindow;
import java.util.List;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "hourly-tips",
    description = "Sum the tips of each driver in each hour (or --size).",
    footer = {"", "Example:", "  tidemark hourly-tips --input testdata/fares.csv --top"})
final class HourlyTipsCommand extends JobCommand.OneInput {
  @Option(names = "--top", description = "Only the best driver of each window, ties included.")
  boolean top;

  @Option(names = "--value", paramLabel = "FIELD", description = "The field with the tip.")
  @Nullable String value;

  @Mixin WindowOptions window;

  @Override
  Selection selection() {
    return fields.selectKeyed(
        value == null ? Taxi.TIPS_BY_DRIVER : Taxi.TIPS_BY_DRIVER.withValue(value, true),
        time.byClock());
  }

  @Override
  Job job() {
    PseudoWindow<Object> hours =
        window.fixed(window.size == null ? Duration.standardHours(1) : window.size, format.zone);
    return top ? Jobs.topTips(hours, window.allowedLateness) : Jobs.hourlyTips(hours);
  }

  @Override
  List<String> resultFields() {
    return List.of("driver_id", "window_start", "window_end", "tips", "fares", "revision");
  }
}
