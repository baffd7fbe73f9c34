package dev.tidemark.cli;

import dev.tidemark.internal.console.Failures;
import dev.tidemark.internal.kafka.KafkaSettings;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Options for reading and writing topics. */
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

  @Option(
      names = "--accept-gaps",
      description = "Go on when retention has deleted records that the job had not read.")
  boolean acceptGaps;

  @Option(
      names = "--schema",
      paramLabel = "FILE",
      description = "The Avro schema or JSON Schema of registry-framed values.")
  @Nullable Path schema;

  @Option(
      names = "--schema-registry",
      paramLabel = "URL",
      description = "Where to look up the schemas of registry-framed values.")
  @Nullable String schemaRegistry;

  @Option(
      names = "--allow-compacted",
      description = "Write to a compacted topic, which keeps only each key's last message.")
  boolean allowCompacted;

  @Mixin KafkaConfigOption config;

  /** The client settings, with the options that travel among them. */
  Map<String, String> properties() {
    Map<String, String> properties = new HashMap<>(config.properties());
    if (allowCompacted) {
      properties.put(KafkaSettings.ALLOW_COMPACTED, "true");
    }
    if (acceptGaps) {
      properties.put(KafkaSettings.ACCEPT_GAPS, "true");
    }
    if (schema != null && schemaRegistry != null) {
      throw new BadInput("give --schema or --schema-registry, not both");
    }
    if (schemaRegistry != null) {
      properties.put(KafkaSettings.SCHEMA_REGISTRY, schemaRegistry);
    }
    if (schema != null) {
      try {
        properties.put(KafkaSettings.SCHEMA, Files.readString(schema));
      } catch (IOException e) {
        throw new BadInput("cannot read --schema " + Failures.firstLine(e), e);
      }
    }
    return properties;
  }

  KafkaSettings settings(
      String job, FormatOptions format, boolean checkpoints, Map<String, Long> pinned) {
    Map<String, String> properties = properties();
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
