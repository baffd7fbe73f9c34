package dev.tidemark.internal.kafka;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.Output;
import org.jspecify.annotations.Nullable;

/** A topic for the results, and one beside it for each side output. */
public final class TopicOutput implements Output {
  private final Topic topic;
  private @Nullable KafkaOutput topics;

  public TopicOutput(Topic topic) {
    this.topic = topic;
  }

  /** A broker's address may change. */
  @Override
  public String identity() {
    return "topic " + topic.name();
  }

  @Override
  public Destination claim(Run run) {
    topics = KafkaOutput.prepare(topic, run.outputs(), run.id(), run.job());
    return topics;
  }

  @Override
  public int mostWriters() {
    return requireNonNull(topics).mostWriters();
  }

  @Override
  public Direct direct() {
    return (chunks, writers, finite) -> requireNonNull(topics).attach(chunks, writers, finite);
  }
}
