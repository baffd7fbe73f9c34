package dev.tidemark.internal.kafka;

import java.util.Map;

/**
 * The options for Kafka inputs and outputs.
 *
 * @param properties client settings, which may hold passwords
 * @param commit whether offsets are committed for the group
 * @param pinned offsets that were looked up when the run first started; a resumed run keeps them
 */
public record KafkaSettings(
    Map<String, String> properties,
    Start start,
    long startTime,
    boolean stopAtEnd,
    String group,
    boolean commit,
    Map<String, Long> pinned) {
  public enum Start {
    EARLIEST,
    LATEST,
    TIME,
    GROUP
  }

  @Override
  public String toString() {
    return "KafkaSettings";
  }
}
