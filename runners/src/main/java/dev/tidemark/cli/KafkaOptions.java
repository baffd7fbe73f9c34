package dev.tidemark.cli;

import dev.tidemark.internal.kafka.KafkaSettings;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Options for where a job starts and stops in a topic. */
final class KafkaOptions {
  @Option(
      names = "--start-from",
      paramLabel = "WHERE",
      description = "In a topic: earliest (default), latest, group, or a message time.")
  String start = "earliest";

  @Option(names = "--stop-at-end", description = "Stop at what is now the end of each topic.")
  boolean stopAtEnd;

  @Option(
      names = "--group",
      paramLabel = "NAME",
      description = "The consumer group whose offsets are committed (default: tidemark-JOB).")
  @Nullable String group;

  @Mixin KafkaConfigOption config;

  KafkaSettings settings(
      String job, FormatOptions format, boolean checkpoints, Map<String, Long> pinned) {
    Map<String, String> properties = config.properties();
    KafkaSettings.Start where =
        switch (start) {
          case "earliest" -> KafkaSettings.Start.EARLIEST;
          case "latest" -> KafkaSettings.Start.LATEST;
          case "group" -> KafkaSettings.Start.GROUP;
          default -> KafkaSettings.Start.TIME;
        };
    long time =
        where == KafkaSettings.Start.TIME
            ? format.time("--start-from, unless earliest, latest or group,", start)
            : 0;
    return new KafkaSettings(
        properties,
        where,
        time,
        stopAtEnd,
        group != null ? group : properties.getOrDefault("group.id", "tidemark-" + job),
        checkpoints,
        pinned,
        "");
  }
}
