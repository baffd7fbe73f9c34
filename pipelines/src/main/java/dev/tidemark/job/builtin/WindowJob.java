package dev.tidemark.job.builtin;

import dev.tidemark.internal.aggregate.Aggregate;
import dev.tidemark.internal.aggregate.Aggregates;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.window.PseudoWindow;
import dev.tidemark.window.WindowResult;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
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
final class WindowJob implements Job {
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
      description =
          "End a count or global window, or a run of empty ones, after this much silence.")
  @Nullable Duration timeToLive;

  @Option(
      names = "--empty-windows",
      description =
          "Also report the empty windows between those of a key, or with --ttl after them.")
  boolean emptyWindows;

  @Option(
      names = "--aggregate",
      split = ",(?![^(]*\\))",
      splitSynopsisLabel = ",",
      converter = AggregateConverter.class,
      paramLabel = "NAME(FIELD)",
      description =
          "Any of count (default), sum, min, max, mean, distinct, first, last, median, and percentiles such as p95. Those are exact up to 10,000 different values, then within 0.05%%.")
  List<Aggregate> aggregates = List.of();

  @Option(
      names = "--value",
      paramLabel = "FIELD",
      description = "The field for aggregates that name none.")
  @Nullable String value;

  @Option(
      names = "--skip-empty",
      description = "Leave an empty cell out of its own aggregates, and do not reject its record.")
  boolean skipEmpty;

  @Mixin TopOptions top;

  /** An aggregate's field in a result. Counts are whole numbers, also in a table. */
  private record Column(String name, boolean counts) implements Serializable {
    static Column of(Aggregate aggregate) {
      return new Column(
          aggregate.label(),
          aggregate.kind() == Aggregate.Kind.COUNT || aggregate.kind() == Aggregate.Kind.DISTINCT);
    }
  }

  static final class AggregateConverter implements CommandLine.ITypeConverter<Aggregate> {
    @Override
    public Aggregate convert(String text) {
      try {
        return Aggregate.parse(text);
      } catch (BadInput e) {
        throw new CommandLine.TypeConversionException(e.getMessage());
      }
    }
  }

  @Override
  public void fields(Fields fields) {
    fields.key();
    // A count window orders ties by their content, and hands back the records that it is left with.
    if (count == null) {
      fields.only();
    }
    List<Aggregate> ofValue = computed().stream().filter(each -> each.field() == null).toList();
    String[] field = value == null ? new String[0] : new String[] {value};
    if (ofValue.stream().anyMatch(Aggregate::needsNumbers)) {
      fields.number(field);
    } else if ((skipEmpty ? ofValue : aggregates)
        .stream().anyMatch(each -> each.field() == null && each.needsField())) {
      fields.text(field);
    }
    for (Aggregate aggregate : computed()) {
      if (aggregate.field() != null && aggregate.needsNumbers()) {
        fields.requireNumber(aggregate.field());
      } else if (aggregate.field() != null) {
        fields.requireText(aggregate.field());
      }
      if (aggregate.field() != null && skipEmpty) {
        fields.allowEmpty(aggregate.field());
      }
    }
  }

  private List<Aggregate> chosen() {
    return aggregates.isEmpty() ? List.of(Aggregate.parse("count")) : aggregates;
  }

  /** Only a field that is read by its name still shows whether JSON had it as a number. */
  private List<Aggregate> computed() {
    boolean numeric =
        aggregates.stream().anyMatch(each -> each.field() == null && each.needsNumbers());
    return chosen().stream()
        .map(
            each ->
                each.field() == null
                        && (skipEmpty ? each.needsField() : each.picksAValue() && !numeric)
                    ? new Aggregate(each.name(), value)
                    : each)
        .toList();
  }

  @Override
  public void define(JobContext job) {
    List<Column> labels = chosen().stream().map(Column::of).toList();
    var windows =
        job.input().apply("Window", windows(job).aggregate(new Aggregates(computed(), skipEmpty)));
    if (top.isGiven()) {
      if (gap != null || count != null || (global && timeToLive != null)) {
        throw new IllegalArgumentException(
            "--top ranks the keys within a window, so all must have the same windows: use --size, or --global without --ttl");
      }
      job.results(
          windows.results().apply("Top", top.<String>over(chosen())).results(),
          best -> {
            Map<String, @Nullable Object> row =
                rowOf(
                    new WindowResult<>(
                        best.key(), best.start(), best.end(), best.revision(), best.value()),
                    labels);
            row.put("rank", best.rank());
            return row;
          });
    } else {
      job.results(windows.results(), result -> rowOf(result, labels));
    }
    job.sideOutputs(windows);
    if (count == null) {
      // Stays empty, but readers may subscribe to its topic whatever the kind of window.
      job.output("pending", windows.pending());
    }
  }

  private static Map<String, @Nullable Object> rowOf(
      WindowResult<String, List<@Nullable Object>> result, List<Column> labels) {
    Map<String, @Nullable Object> row = new LinkedHashMap<>();
    row.put("key", result.key());
    row.put("window_start", result.start());
    row.put("window_end", result.end());
    row.put("revision", result.revision());
    for (int i = 0; i < labels.size(); i++) {
      Object value = result.value().get(i);
      row.put(
          labels.get(i).name(),
          labels.get(i).counts() && value instanceof BigDecimal count
              ? (Object) count.longValue()
              : value);
    }
    return row;
  }

  private PseudoWindow<Object> windows(JobContext job) {
    if (Stream.of(window.size, gap, count).filter(Objects::nonNull).count() != (global ? 0 : 1)) {
      throw new IllegalArgumentException("give one of --size, --gap, --count and --global");
    }
    PseudoWindow<Object> windows =
        window.size != null
            ? window.fixed(window.size, job.zone())
            : gap != null
                ? window.session(gap)
                : count != null ? window.count(count) : window.global();
    if (emptyWindows) {
      windows =
          timeToLive == null ? windows.withEmptyWindows() : windows.withEmptyWindows(timeToLive);
    } else if (timeToLive != null) {
      windows = windows.withTimeToLive(timeToLive);
    }
    // A ranking goes by the watermark, which the clock would not move.
    return job.inProcessingTime() && !top.isGiven() ? windows.inProcessingTime() : windows;
  }
}
