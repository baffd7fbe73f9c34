package dev.tidemark.cli;

import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.job.Job;
import dev.tidemark.internal.job.Jobs;
import dev.tidemark.internal.job.Taxi;
import dev.tidemark.io.Event;
import dev.tidemark.join.DeadlineAlert;
import java.util.List;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "long-rides",
    description = "Alert on each ride that has not ended within a limit.",
    footer = {"", "Example:", "  tidemark long-rides --input testdata/rides.jsonl --limit 30m"})
final class LongRidesCommand extends JobCommand.OneInput {
  @Option(
      names = "--limit",
      paramLabel = "DURATION",
      description = "How long a ride may take (default: 2h).")
  Duration limit = Duration.standardHours(2);

  @Option(
      names = "--retain",
      paramLabel = "DURATION",
      description = "How long a START is remembered for its END (default: 24h).")
  Duration retain = Duration.standardHours(24);

  @Option(
      names = "--event",
      paramLabel = "FIELD",
      description = "The field that says START or END, or true or false (default: isStart).")
  @Nullable String event;

  @Mixin AsOfOption asOf;

  @Override
  Selection selection() {
    return fields.selectKeyed(
        event == null ? Taxi.RIDES : Taxi.RIDES.withEvent(event), time.byClock());
  }

  @Override
  Job job() {
    return Jobs.longRides(
        DeadlineAlert.<String, Event, Event>after(limit)
            .withRetention(retain)
            .completeBelow(asOf.instant(format)));
  }

  @Override
  List<String> resultFields() {
    return List.of("ride_id", "start", "deadline");
  }
}
