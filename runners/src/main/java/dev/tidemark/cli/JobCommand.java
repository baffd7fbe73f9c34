package dev.tidemark.cli;

import dev.tidemark.internal.format.Durations;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.job.Job;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.joda.time.Duration;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command that runs a job. */
abstract class JobCommand extends Subcommand {
  /**
   * Options that may change between runs of the same state. Inputs and the output are compared by
   * other means.
   */
  static final Set<String> OPERATIONAL =
      Set.of(
          "--input",
          "--left",
          "--right",
          "--rides",
          "--fares",
          "--output",
          "--output-format",
          "--verbose",
          "--runner",
          "--parallelism",
          "--flink-master",
          "--state-dir",
          "--checkpoint-interval",
          "--state-backend",
          "--from-savepoint",
          "--dashboard",
          "--kafka-config",
          "--group",
          "--start-from",
          "--stop-at-end",
          "--replay",
          "--out-of-orderness",
          "--max-future",
          "--idle-timeout");

  /**
   * One side of the job: the option that names its inputs, those inputs, and the fields to read.
   */
  record Side(String option, List<String> addresses, Selection selection) {}

  @Spec CommandSpec spec;
  @Mixin FieldOptions fields;
  @Mixin TimeOptions time;
  @Mixin OutputOptions output;
  @Mixin FormatOptions format;
  @Mixin KafkaOptions kafka;
  @Mixin EngineOptions engine;

  abstract List<Side> sides();

  abstract Job job();

  abstract List<String> resultFields();

  @Override
  final int run(Terminal terminal) throws Exception {
    return new JobRun(this, terminal).run();
  }

  /**
   * The options that give stored state its meaning. Defaults are left out, so that a later release
   * can add options.
   */
  final Map<String, String> meaning() {
    Map<String, String> meaning = new TreeMap<>(Map.of("the job", spec.name()));
    for (OptionSpec option : spec.options()) {
      Object value = option.getValue();
      if (!OPERATIONAL.contains(option.longestName())
          && value != null
          && !value.equals(option.initialValue())) {
        meaning.put(
            option.longestName(),
            value instanceof Duration duration
                ? Durations.format(duration.getMillis())
                : value.toString());
      }
    }
    return meaning;
  }

  /** A job with one side. */
  abstract static class OneInput extends JobCommand {
    @Option(
        names = "--input",
        paramLabel = "INPUT",
        description =
            "A path, folder or glob, -, kafka://HOST:PORT/TOPIC or socket://HOST:PORT; repeatable.")
    List<String> inputs = new ArrayList<>();

    abstract Selection selection();

    @Override
    final List<Side> sides() {
      return List.of(new Side("--input", inputs, selection()));
    }
  }
}
