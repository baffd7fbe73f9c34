package dev.tidemark.internal.kafka;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.PartitionStatus;
import dev.tidemark.internal.source.SplitReader;
import dev.tidemark.internal.time.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads some partitions of a topic, with an arrival watermark for each.
 *
 * <p>A partition can be added at any moment, and must not find that time has moved on without it.
 * So a watermark is reported only once the topic has been seen, afterwards, to have no new
 * partition.
 */
final class KafkaSplitReader implements SplitReader {
  private static final Logger LOG = LoggerFactory.getLogger(KafkaSplitReader.class);
  private static final long DESCRIBE_EVERY = 100;
  private static final long DESCRIBE_EVERY_WHEN_STILL = 1000;

  /** How long a poll waits for records that are known to be there. */
  private static final java.time.Duration FETCH_WAIT = java.time.Duration.ofMillis(2);

  private final KafkaInput input;
  private final int part;
  private final MessageReader messages;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final OffsetLookup lookup;
  private final TopicAdmin admin;
  private final IdlePartitions idle;
  private final Map<Integer, PartitionCursor> own = new TreeMap<>();
  private final List<String> notices = new ArrayList<>();
  private int parts;
  private Uuid topicId;

  /** Zero until the topic has been described, before which nothing is read. */
  private int partitionsInTopic;

  private @Nullable Future<TopicDescription> description;
  private long describedAt;
  private boolean reachable = true;
  private long watermarkWhenAsked;
  private long confirmedWatermark = Times.START;
  private boolean closed;

  KafkaSplitReader(KafkaInput input, int part, @Nullable ByteReader saved) {
    this.input = input;
    this.part = part;
    parts = input.parts();
    topicId = input.topicId();
    messages = new MessageReader(input.spec, input.topic.properties());
    if (saved == null) {
      input.starts.forEach(
          (index, offset) -> {
            if (index % parts == part) {
              add(index, offset, Times.START);
            }
          });
    } else {
      restore(saved);
    }
    consumer = input.topic.streamingConsumer();
    lookup = new OffsetLookup(input.topic, input.group);
    admin = new TopicAdmin(input.topic);
    idle = new IdlePartitions(input, admin, lookup, messages);
  }

  private void restore(ByteReader saved) {
    for (int left = saved.size(); left > 0; left--) {
      add(saved.size(), saved.count(), saved.fixedLong());
    }
    confirmedWatermark = lowestWatermark();
    // The first release saved no more than that.
    if (saved.available() > 0) {
      parts = saved.size();
      confirmedWatermark = saved.fixedLong();
      topicId = new Uuid(saved.fixedLong(), saved.fixedLong());
    }
    own.values().forEach(partition -> partition.stamper.restoreRest(saved));
  }

  @Override
  public Runnable save(ByteWriter out) {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    out.count(own.size());
    own.forEach(
        (index, partition) -> {
          out.count(index).count(partition.next).fixedLong(partition.stamper.watermark());
          offsets.put(partition.id, new OffsetAndMetadata(partition.next));
        });
    out.count(parts)
        .fixedLong(confirmedWatermark)
        .fixedLong(topicId.getMostSignificantBits())
        .fixedLong(topicId.getLeastSignificantBits());
    own.values().forEach(partition -> partition.stamper.saveRest(out));
    return () -> commit(offsets);
  }

  private PartitionCursor add(int index, long next, long watermark) {
    TopicPartition id = input.topic.partition(index);
    PartitionCursor partition =
        new PartitionCursor(
            id,
            messages.stamper(id, watermark),
            next,
            input.isFinite() ? input.ends.getOrDefault(index, 0L) : Long.MAX_VALUE);
    own.put(index, partition);
    return partition;
  }

  @Override
  public Batch poll(int mostRecords) {
    Batch batch = new Batch(mostRecords);
    if (ended()) {
      return batch;
    }
    long now = System.currentTimeMillis();
    followTopic(now);
    if (partitionsInTopic == 0 || ended()) {
      return batch;
    }
    idle.update(own, partitionsInTopic, now);
    now = System.currentTimeMillis();
    for (PartitionCursor partition : own.values()) {
      partition.stamper.tick(now);
    }
    try {
      if (own.values().stream().allMatch(partition -> partition.fetched.isEmpty())) {
        fetch();
      }
      takeFetched(now, batch);
    } catch (OffsetOutOfRangeException e) {
      for (Map.Entry<TopicPartition, Long> gap : e.offsetOutOfRangePartitions().entrySet()) {
        passGap(requireNonNull(own.get(gap.getKey().partition())), gap.getValue(), now, batch);
      }
    }
    return batch;
  }

  private void fetch() {
    boolean expected = false;
    for (PartitionCursor partition : own.values()) {
      if (partition.paused || partition.ended()) {
        consumer.pause(List.of(partition.id));
      } else {
        consumer.resume(List.of(partition.id));
        expected |= partition.next < partition.logEnd && !partition.behindOpenTransaction;
      }
    }
    ConsumerRecords<byte[], byte[]> records =
        consumer.poll(expected ? FETCH_WAIT : java.time.Duration.ZERO);
    own.values().forEach(partition -> partition.fetched.addAll(records.records(partition.id)));
  }

  private void takeFetched(long now, Batch batch) {
    for (PartitionCursor partition : own.values()) {
      int taken = 0;
      for (; !partition.fetched.isEmpty() && !batch.isFull(); taken++) {
        take(partition, partition.fetched.remove(), now, batch);
      }
      partition.lead.read(taken, partition.stamper.watermark(), 0);
      if (!partition.fetched.isEmpty()) {
        continue;
      }
      try {
        // Transaction markers and aborted records take offsets too.
        partition.skipTo(consumer.position(partition.id, java.time.Duration.ZERO));
      } catch (RetriableException e) {
        LOG.debug("The position in {} is being checked with a new leader", partition.id, e);
      }
    }
  }

  private void take(
      PartitionCursor partition, ConsumerRecord<byte[], byte[]> record, long now, Batch batch) {
    partition.skipTo(record.offset() + 1);
    int events = batch.events().size();
    if (record.offset() < partition.end
        && partition.stamper.take(messages.frame(record), now, batch)) {
      idle.sawValidRecord(partition, now);
    }
    if (batch.events().size() > events
        && Times.isBehind(batch.events().get(events).time(), partition.joinedAt)) {
      notices.add(
          "the new partition "
              + PartitionCursor.nameOf(partition.id)
              + " has records from before "
              + java.time.Instant.ofEpochMilli(partition.joinedAt)
              + ", where the watermark stood when it was added; they may be late");
      partition.joinedAt = Times.START;
    }
  }

  /**
   * Goes on after offsets that are gone if that is allowed, and leaves a rejected record in their
   * place.
   */
  private void passGap(PartitionCursor partition, long offset, long now, Batch batch) {
    String name = PartitionCursor.nameOf(partition.id);
    long beginning = lookup.beginnings(List.of(partition.id)).getOrDefault(partition.id, 0L);
    if (beginning <= offset) {
      TopicAdmin.requireSameId(input.topic, topicId, TopicAdmin.await(admin.describe()).topicId());
      throw new BadInput(
          name
              + " no longer has the records before offset "
              + offset
              + " that this run has read: it was truncated, or deleted and created again; start a new run with a new --state-dir");
    }
    long until = Math.min(beginning, partition.end);
    if (until > offset) {
      String gap =
          (until - offset)
              + " offsets of "
              + name
              + " ("
              + offset
              + " to "
              + (until - 1)
              + ") were deleted before the job read them";
      if (!input.topic.isSet(KafkaSettings.ACCEPT_GAPS)) {
        throw new BadInput(gap + "; --accept-gaps goes on without them and keeps the state");
      }
      notices.add(gap + "; going on without them");
      partition.stamper.take(new Frame(new byte[0], offset, gap), now, batch);
    }
    partition.skipTo(beginning);
    consumer.seek(partition.id, beginning);
  }

  /** Describes the topic again and again, without waiting for the answers. */
  private void followTopic(long now) {
    if (description != null && description.isDone()) {
      try {
        adopt(TopicAdmin.await(description));
        reachable = true;
      } catch (RetriableException e) {
        LOG.warn("Cannot describe {}; the watermark waits meanwhile", input.topic, e);
        reachable = false;
      }
      description = null;
    }
    boolean wanted =
        partitionsInTopic == 0 || (!input.isFinite() && lowestWatermark() > confirmedWatermark);
    if (description == null
        && now - describedAt >= (wanted ? DESCRIBE_EVERY : DESCRIBE_EVERY_WHEN_STILL)) {
      watermarkWhenAsked = lowestWatermark();
      describedAt = now;
      description = admin.describe();
    }
  }

  private void adopt(TopicDescription topic) {
    TopicAdmin.requireSameId(input.topic, topicId, topic.topicId());
    long reported = watermark();
    for (int index = part; index < topic.partitions().size(); index += parts) {
      if (!own.containsKey(index)) {
        // All its records are new, so any that are gone by now are a gap.
        add(index, 0, reported).joinedAt = reported;
      }
    }
    Set<TopicPartition> assigned = consumer.assignment();
    if (assigned.size() < own.size()) {
      consumer.assign(own.values().stream().map(partition -> partition.id).toList());
      own.values().stream()
          .filter(partition -> !assigned.contains(partition.id))
          .forEach(partition -> consumer.seek(partition.id, partition.next));
    }
    partitionsInTopic = Math.max(partitionsInTopic, topic.partitions().size());
    confirmedWatermark = watermarkWhenAsked;
  }

  /**
   * Checkpoints, not the group, say where a job resumes; a failed commit only delays a lag figure.
   */
  private void commit(Map<TopicPartition, OffsetAndMetadata> offsets) {
    try {
      if (input.group != null && !closed) {
        lookup.commit(offsets);
      }
    } catch (KafkaException e) {
      LOG.warn("Could not commit offsets for the group {}", input.group, e);
    }
  }

  @Override
  public void alignTo(long watermark) {
    own.values().forEach(partition -> partition.paused = partition.lead.isFarAheadOf(watermark));
  }

  @Override
  public void follow(long watermark) {
    idle.otherInputsAt(watermark);
  }

  @Override
  public List<PartitionStatus> partitions() {
    long now = System.currentTimeMillis();
    return own.values().stream()
        .filter(partition -> !partition.ended() || partitionsInTopic == 0)
        .map(
            partition ->
                partition.status(now, input.spec.idleTimeout(), reachable && idle.isReachable()))
        .toList();
  }

  @Override
  public List<String> takeNotices() {
    List<String> taken = List.copyOf(notices);
    notices.clear();
    return taken;
  }

  @Override
  public long watermark() {
    // No partition is added to a finite input, once those that were added during a stop are known.
    return input.isFinite() && partitionsInTopic > 0
        ? lowestWatermark()
        : Math.min(lowestWatermark(), confirmedWatermark);
  }

  private long lowestWatermark() {
    boolean allEnded = own.values().stream().allMatch(PartitionCursor::ended);
    return own.values().stream()
        .filter(partition -> allEnded || !partition.ended())
        .mapToLong(partition -> partition.stamper.watermark())
        .min()
        .orElse(Times.START);
  }

  @Override
  public boolean ended() {
    return partitionsInTopic > 0 && own.values().stream().allMatch(PartitionCursor::ended);
  }

  @Override
  public void close() {
    closed = true;
    try (lookup;
        admin) {
      consumer.close(java.time.Duration.ZERO);
    }
  }
}
