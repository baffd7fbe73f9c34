package dev.tidemark.cli;

import dev.tidemark.internal.format.BadInput;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.job.Job;
import dev.tidemark.internal.job.Jobs;
import dev.tidemark.internal.job.Stats;
import dev.tidemark.window.PseudoWindow;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "window",
    description =
        "Aggregate tumbling, sliding, session, count or global windows. Without --key, all records go together.",
    footer = {
      "",
      "Example:",
      "  tidemark window --input testdata/clicks.jsonl --time at --size 5m --value user --aggregate count,distinct"
    })
final class WindowCommand extends JobCommand.OneInput {
  @Mixin WindowOptions window;

  @Option(
      names = "--gap",
      paramLabel = "DURATION",
      description = "Sessions of records at most this far apart.")
  @Nullable Duration gap;

  @Option(names = "--count", paramLabel = "N", description = "Windows of this many records.")
  @Nullable Integer count;

  @Option(names = "--global", description = "One window per key, which ends with the input.")
  boolean global;

  @Option(
      names = "--ttl",
      paramLabel = "DURATION",
      description = "End a count or global window after this much silence.")
  @Nullable Duration timeToLive;

  @Option(
      names = "--aggregate",
      split = ",",
      paramLabel = "NAME",
      description = "Any of count (default), sum, min, max, mean, distinct.")
  List<Stats.Aggregate> aggregates = new ArrayList<>();

  @Option(names = "--value", paramLabel = "FIELD", description = "The field to aggregate.")
  @Nullable String value;

  private List<Stats.Aggregate> chosen() {
    return aggregates.isEmpty()
        ? List.of(Stats.Aggregate.COUNT)
        : aggregates.stream().distinct().toList();
  }

  @Override
  Selection selection() {
    if (chosen().equals(List.of(Stats.Aggregate.COUNT))) {
      return fields.select(FieldOptions.NO_DEFAULTS, time.byClock());
    }
    if (value == null) {
      throw new BadInput("--value is needed: the field to aggregate");
    }
    return fields.select(
        FieldOptions.NO_DEFAULTS.withValue(
            value, chosen().stream().anyMatch(Stats.Aggregate::needsNumbers)),
        time.byClock());
  }

  @Override
  Job job() {
    if (Stream.of(window.size, gap, count).filter(Objects::nonNull).count() != (global ? 0 : 1)) {
      throw new BadInput("give one of --size, --gap, --count and --global");
    }
    PseudoWindow<Object> shape =
        window.size != null
            ? window.fixed(window.size, format.zone)
            : gap != null
                ? window.session(gap)
                : count != null ? window.count(count) : window.global();
    return Jobs.window(timeToLive == null ? shape : shape.withTimeToLive(timeToLive), chosen());
  }

  @Override
  List<String> resultFields() {
    return Stream.concat(
            Stream.of("key", "window_start", "window_end", "revision"),
            chosen().stream().map(Stats.Aggregate::label))
        .toList();
  }
}
