package dev.tidemark.internal.kafka;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Destination;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * Publishes to all of a job's topics in one transaction, which also commits the outbox position as
 * an offset of a group of its own. That is how a resumed run knows whether the last transaction
 * went through. A group's offsets expire, so the place of one of its messages is noted as well.
 *
 * <p>At a checkpoint all workers have seen the same watermark. So each delivery is one stretch of
 * event time, and sorting it puts the whole partition in order.
 */
final class TransactionalDelivery implements Destination.Delivery {
  private final KafkaOutput output;
  private final String id;
  private final TopicPartition marker;

  /**
   * The position of the last transaction that got as far as its commit, and a topic, partition and
   * offset in it.
   */
  private final Location committing;

  private @Nullable MessageSender sender;
  private boolean settled;

  TransactionalDelivery(KafkaOutput output, int writer, Location notes) {
    this.output = output;
    id = "tidemark-" + output.run() + (writer == 0 ? "" : "-" + writer);
    marker = output.topic().partition(0);
    committing = notes.resolve("committing");
  }

  /** Starting a producer fences any earlier one, and aborts or finishes its transaction. */
  private MessageSender sender() {
    if (sender == null) {
      sender = new MessageSender(output, Map.of("transactional.id", id));
      try {
        sender.producer.initTransactions();
      } catch (KafkaException e) {
        throw String.valueOf(e.getMessage()).contains("transaction.max.timeout.ms")
            ? new BadInput(
                "the brokers' transaction.max.timeout.ms is below this job's transaction.timeout.ms; set a lower one in --kafka-config")
            : e;
      }
    }
    return sender;
  }

  @Override
  public long recover(long noted) throws IOException {
    if (settled) {
      return noted;
    }
    close();
    MessageSender started = sender();
    long position;
    try (KafkaConsumer<byte[], byte[]> consumer = output.topic().consumer(id)) {
      OffsetAndMetadata committed = consumer.committed(Set.of(marker)).get(marker);
      position =
          committed == null
              ? lookInTopic(noted, started)
              : Math.max(noted, Long.parseLong(committed.metadata()));
    }
    settled = true;
    return position;
  }

  private long lookInTopic(long noted, MessageSender started) throws IOException {
    String[] note = committing.readLine().split(" ", -1);
    if (note.length == 1 || Long.parseLong(note[0]) <= noted) {
      return noted;
    }
    TopicPartition partition = new TopicPartition(note[1], Integer.parseInt(note[2]));
    long offset = Long.parseLong(note[3]);
    String doubt;
    try (OffsetLookup lookup = new OffsetLookup(output.topic(), null)) {
      if (!lookup.read(partition, offset, offset + 1).isEmpty()) {
        return Long.parseLong(note[0]);
      }
      if (output.outputs().stream()
          .noneMatch(
              name ->
                  output.topic().nameFor(name).equals(note[1])
                      && started.settingsOf(name).compacted())) {
        return noted;
      }
      doubt = "may have been compacted away";
    } catch (OffsetOutOfRangeException e) {
      doubt = "has been deleted";
    } catch (AuthorizationException e) {
      doubt = "may not be read by this client";
    }
    throw new BadInput(
        "cannot tell whether the last output before the crash was published: the group "
            + id
            + " has no offsets any more, and offset "
            + offset
            + " of "
            + PartitionCursor.nameOf(partition)
            + " "
            + doubt
            + "; to send that output again, delete "
            + committing
            + ", or to leave it out, write "
            + note[0]
            + " into the file 'published' beside that");
  }

  @Override
  public void deliver(Destination.Chunks chunks, long position, Destination.Step note)
      throws IOException {
    settled = false;
    MessageSender open = sender();
    try (EventTimeOrder order = new EventTimeOrder()) {
      for (Chunk chunk = chunks.next(); chunk != null; chunk = chunks.next()) {
        order.add(chunk);
      }
      open.producer.beginTransaction();
      order.drainTo(open::send);
    }
    RecordMetadata sent = open.flush();
    open.producer.sendOffsetsToTransaction(
        Map.of(marker, new OffsetAndMetadata(0, String.valueOf(position))),
        new ConsumerGroupMetadata(id));
    if (sent != null) {
      committing.writeLine(
          position + " " + sent.topic() + " " + sent.partition() + " " + sent.offset());
    }
    open.producer.commitTransaction();
    note.run();
    settled = true;
  }

  @Override
  public void close() {
    if (sender != null) {
      sender.close();
    }
    sender = null;
  }
}
