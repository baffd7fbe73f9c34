package dev.tidemark.internal.kafka;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.source.SplitReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * A topic. Partition {@code p} belongs to part {@code p % parts}, and the number of parts is fixed
 * when a run first starts.
 */
public final class KafkaInput implements Input {
  private static final long serialVersionUID = 1;
  private static final int MOST_PARTS = 32;
  private static final int SAMPLED_PARTITIONS = 3;

  final Topic topic;
  final InputSpec spec;
  final @Nullable String group;
  final Map<Integer, Long> starts = new HashMap<>();

  /** Where to stop; empty to go on for ever. */
  final Map<Integer, Long> ends = new HashMap<>();

  private final int parts;
  private final long[] topicId;
  private final List<String> notes = new ArrayList<>();

  public KafkaInput(Topic topic, InputSpec spec, KafkaSettings settings) {
    this.topic = topic;
    this.spec = spec;
    group = settings.commit() ? settings.group() : null;
    MessageReader messages = new MessageReader(spec, topic.properties());
    try (TopicAdmin admin = new TopicAdmin(topic);
        OffsetLookup lookup =
            new OffsetLookup(
                topic, settings.start() == KafkaSettings.Start.GROUP ? settings.group() : null)) {
      TopicDescription description = TopicAdmin.await(admin.describe());
      Uuid id = description.topicId();
      topicId =
          new long[] {
            settings.pin("topic id 1", id.getMostSignificantBits()),
            settings.pin("topic id 2", id.getLeastSignificantBits())
          };
      TopicAdmin.requireSameId(topic, topicId(), id);
      List<TopicPartition> partitions =
          IntStream.range(0, description.partitions().size()).mapToObj(topic::partition).toList();
      int known = (int) settings.pin("partitions", partitions.size());
      parts = Math.min(known, MOST_PARTS);
      Map<TopicPartition, Long> currentEnds = lookup.ends(partitions);
      // A partition added since the run began is read from its beginning, as all its records are
      // new.
      lookup
          .starts(partitions.subList(0, Math.min(known, partitions.size())), settings)
          .forEach(
              (partition, offset) ->
                  starts.put(partition.partition(), settings.pin(partition + " start", offset)));
      if (settings.stopAtEnd()) {
        pinEnds(settings, currentEnds, admin.logEnds(partitions, Topic.PATIENCE));
      } else if (settings.isPinned(partitions.get(0) + " end")) {
        // A reader that has reached its end is in no later checkpoint, and would never come back.
        throw new BadInput(
            "this run was started with --stop-at-end, and can be resumed only with it");
      }
      checkFields(messages, lookup, partitions, currentEnds);
    } catch (UnknownTopicOrPartitionException e) {
      throw new BadInput("there is no topic '" + topic.name() + "' at " + topic.servers(), e);
    } catch (KafkaException e) {
      throw topic.unreachable(e);
    }
  }

  private void pinEnds(
      KafkaSettings settings,
      Map<TopicPartition, Long> readable,
      Map<TopicPartition, Long> logEnds) {
    boolean fixed = settings.isPinned(topic.partition(0) + " end");
    readable.forEach(
        (partition, offset) -> {
          String name = PartitionCursor.nameOf(partition);
          if (fixed && !settings.isPinned(partition + " end")) {
            notes.add(
                name
                    + " was added after --stop-at-end had fixed the end of this run, and is not read");
            return;
          }
          ends.put(partition.partition(), settings.pin(partition + " end", offset));
          if (!fixed && logEnds.getOrDefault(partition, 0L) > offset) {
            notes.add(
                name
                    + " goes on after offset "
                    + offset
                    + " with an open transaction or newer records, which --stop-at-end leaves out");
          }
        });
  }

  private void checkFields(
      MessageReader messages,
      OffsetLookup lookup,
      List<TopicPartition> partitions,
      Map<TopicPartition, Long> currentEnds) {
    List<ConsumerRecord<byte[], byte[]>> sample = new ArrayList<>();
    Map<TopicPartition, Long> beginnings = lookup.beginnings(partitions);
    for (TopicPartition partition :
        partitions.subList(0, Math.min(SAMPLED_PARTITIONS, partitions.size()))) {
      long from =
          Math.max(
              starts.getOrDefault(partition.partition(), 0L),
              beginnings.getOrDefault(partition, 0L));
      sample.addAll(lookup.read(partition, from, currentEnds.getOrDefault(partition, 0L)));
    }
    try {
      messages.checkFields(sample);
    } catch (BadInput e) {
      throw new BadInput(topic + ": " + e.getMessage(), e);
    }
  }

  Uuid topicId() {
    return new Uuid(topicId[0], topicId[1]);
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  @Override
  public int parts() {
    return parts;
  }

  @Override
  public boolean isFinite() {
    return !ends.isEmpty();
  }

  @Override
  public String identity() {
    return "topic " + topic.name();
  }

  @Override
  public List<String> readingOptions() {
    return MessageParser.readingOptions(spec.format());
  }

  @Override
  public SplitReader open(int part, @Nullable ByteReader saved) {
    return new KafkaSplitReader(this, part, saved);
  }
}
