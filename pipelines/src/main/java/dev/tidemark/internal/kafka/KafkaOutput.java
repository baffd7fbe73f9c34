package dev.tidemark.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.block.Delivery;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.KeyedLines;
import dev.tidemark.internal.sink.OutputName;
import dev.tidemark.internal.sink.RouteFn;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PCollection;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * The topics of a job's outputs. Each message is one line of JSON, keyed by its first field. Each
 * partition has one writer, which is what keeps it in order.
 *
 * @param partitions how many each output had when the job started; any added later are not used
 */
public record KafkaOutput(Topic topic, Map<OutputName, Integer> partitions, String run, String job)
    implements Destination {
  /** Creates the topics that are missing, and refuses those that would lose output. */
  public static KafkaOutput prepare(
      Topic topic, Collection<OutputName> names, String run, String job) {
    List<OutputName> outputs =
        Stream.concat(Stream.of(OutputName.RESULTS, OutputName.REJECTED), names.stream())
            .distinct()
            .toList();
    Map<OutputName, Integer> partitions = OutputTopics.ensure(topic, outputs);
    OutputTopics.settings(topic, outputs)
        .forEach(
            (output, settings) -> {
              if (settings.compacted() && !topic.isSet(KafkaSettings.ALLOW_COMPACTED)) {
                throw new BadInput(
                    "the topic "
                        + topic.nameFor(output)
                        + " is compacted, so it would keep only the last message of each key; set its cleanup.policy to delete, or add --allow-compacted if that is meant");
              }
            });
    return new KafkaOutput(topic, partitions, run, job);
  }

  Set<OutputName> outputs() {
    return partitions.keySet();
  }

  /** How many writers can have a partition of their own. */
  public int mostWriters() {
    return hasOwnPartitioner() ? 1 : Collections.max(partitions.values());
  }

  private boolean hasOwnPartitioner() {
    return topic.properties().containsKey("partitioner.class")
        || topic.isSet("partitioner.ignore.keys");
  }

  /** The partition that Kafka's producer would choose; null if the user has set another rule. */
  @Nullable Integer partitionOf(OutputName output, byte[] key) {
    return hasOwnPartitioner()
        ? null
        : org.apache.kafka.clients.producer.internals.BuiltInPartitioner.partitionForKey(
            key, partitions.getOrDefault(output, 1));
  }

  /** Writes without an outbox, with no guarantee beyond the producer's. */
  public void attach(PCollection<Chunk> chunks, List<Integer> writers, boolean finite) {
    chunks
        .apply("Writers", ParDo.of(new RouteFn(this, writers, List.of())))
        .setCoder(KvCoder.of(VarIntCoder.of(), Chunk.coder()))
        .apply("Kafka", ParDo.of(new OrderedWriteFn(this, finite)));
  }

  @Override
  public List<Chunk> split(Chunk chunk, int writers) {
    List<List<Message>> shares =
        Stream.<List<Message>>generate(ArrayList::new).limit(writers).toList();
    for (Message message : Message.in(chunk)) {
      int partition = requireNonNull(partitionOf(message.output, message.key));
      shares.get(partition % writers).add(message);
    }
    return IntStream.range(0, writers)
        .mapToObj(
            writer ->
                Message.chunkOf(
                    chunk.outputName(),
                    shares.get(writer),
                    writer == 0 ? chunk.counts() : new Counts()))
        .toList();
  }

  @Override
  public Delivery open(int writer, Location notes) {
    return new TransactionalDelivery(this, writer, notes);
  }

  /** Sends keyed lines to the results topic; closing waits for them and throws if any failed. */
  public static KeyedLines lines(Topic topic) {
    OutputTopics.ensure(topic, List.of(OutputName.RESULTS));
    Producer<byte[], byte[]> producer = topic.producer(Map.of());
    AtomicReference<Exception> failure = new AtomicReference<>();
    return new KeyedLines() {
      @Override
      public void write(String key, String line) throws IOException {
        check();
        var unused =
            producer.send(
                new ProducerRecord<>(topic.name(), key.getBytes(UTF_8), line.getBytes(UTF_8)),
                (sent, e) -> failure.compareAndSet(null, e));
      }

      @Override
      public void flush() {}

      @Override
      public void close() throws IOException {
        producer.close();
        check();
      }

      private void check() throws IOException {
        if (failure.get() != null) {
          throw new IOException("cannot write to " + topic, failure.get());
        }
      }
    };
  }
}
