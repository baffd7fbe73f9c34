package dev.tidemark.cli;

import dev.tidemark.internal.format.BadInput;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.job.Job;
import dev.tidemark.internal.job.Jobs;
import dev.tidemark.io.Event;
import dev.tidemark.timeout.TimeoutCount;
import java.util.List;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "timeout-count",
    description = "Count the records of each key, and report when it goes quiet.",
    footer = {
      "",
      "Example:",
      "  tidemark timeout-count --input testdata/clicks.jsonl --key user --time at --timeout 30s"
    })
final class TimeoutCountCommand extends JobCommand.OneInput {
  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description = "The silence that ends a burst (default: 1m).")
  Duration timeout = Duration.standardMinutes(1);

  @Option(names = "--cumulative", description = "Carry the count on from burst to burst.")
  boolean cumulative;

  @Option(
      names = "--ttl",
      paramLabel = "DURATION",
      description = "Forget a cumulative count after this much silence.")
  @Nullable Duration timeToLive;

  @Override
  Selection selection() {
    return fields.selectKeyed(FieldOptions.NO_DEFAULTS, time.byClock());
  }

  @Override
  Job job() {
    if (timeToLive != null && !cumulative) {
      throw new BadInput("--ttl goes with --cumulative; a count that restarts keeps nothing");
    }
    TimeoutCount<String, Event> counter = TimeoutCount.of(timeout);
    counter = cumulative ? counter.cumulative() : counter;
    return Jobs.timeoutCount(timeToLive == null ? counter : counter.withTimeToLive(timeToLive));
  }

  @Override
  List<String> resultFields() {
    return List.of("key", "count", "first", "last");
  }
}
