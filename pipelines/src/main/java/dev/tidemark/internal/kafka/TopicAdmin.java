package dev.tidemark.internal.kafka;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.record.BadInput;
import java.io.Closeable;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.InterruptException;

/** Asks about a topic what a consumer does not tell: its id, and where its log ends. */
final class TopicAdmin implements Closeable {
  private final Topic topic;
  private final Admin admin;

  TopicAdmin(Topic topic) {
    this.topic = topic;
    admin = topic.admin();
  }

  Future<TopicDescription> describe() {
    return describe(admin, topic.name());
  }

  static Future<TopicDescription> describe(Admin admin, String name) {
    return requireNonNull(admin.describeTopics(List.of(name)).topicNameValues().get(name));
  }

  /** The ends of the partitions' logs, which include the records of open transactions. */
  Map<TopicPartition, Long> logEnds(
      Collection<TopicPartition> partitions, java.time.Duration patience) {
    Map<TopicPartition, Long> ends = new HashMap<>();
    await(
            admin
                .listOffsets(
                    partitions.stream()
                        .collect(Collectors.toMap(id -> id, id -> OffsetSpec.latest())),
                    new ListOffsetsOptions(IsolationLevel.READ_UNCOMMITTED)
                        .timeoutMs((int) patience.toMillis()))
                .all())
        .forEach((id, end) -> ends.put(id, end.offset()));
    return ends;
  }

  /** Throws what a consumer would, had it been asked. */
  static <T> T await(Future<T> answer) {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /** Refuses a topic that only has the name of the one that was read. Old brokers give no id. */
  static void requireSameId(Topic topic, Uuid before, Uuid now) {
    if (!before.equals(now) && !before.equals(Uuid.ZERO_UUID) && !now.equals(Uuid.ZERO_UUID)) {
      throw new BadInput(
          "the topic "
              + topic.name()
              + " is not the one that this run has read: its id was "
              + before
              + " and is now "
              + now
              + ", so it was deleted and created again, or this is another cluster; the saved offsets do not fit it, so start a new run with a new --state-dir");
    }
  }

  @Override
  public void close() {
    admin.close(java.time.Duration.ZERO);
  }
}
