package dev.tidemark.benchmark;

import static java.util.Objects.requireNonNullElse;

import dev.tidemark.internal.format.ParsedRecord;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.Stores;

/**
 * Hourly tips in Kafka Streams, exactly once, in memory. It has neither watermarks nor an end of
 * input, so it keeps every window open and sends updates, of which the last counts.
 */
public final class KafkaStreamsPeer {
  private static final Duration HOUR = Duration.ofMillis(Workload.HOUR);
  private static final Duration GRACE = Duration.ofDays(30);
  private static final Pattern FARES = Pattern.compile("\"fares\":(\\d+)");

  private KafkaStreamsPeer() {}

  /** Takes a workload's name and its ends. */
  public static void main(String[] arguments) throws Exception {
    Workload workload = Workload.named(arguments[0]);
    Workload.Ends ends = Workload.Ends.of(arguments);
    URI input = URI.create(ends.inputs().get(0));
    String output = URI.create(ends.output()).getPath().substring(1);
    ThreadLocal<Function<byte[], ParsedRecord>> parser =
        ThreadLocal.withInitial(workload::valueParser);
    Serde<ParsedRecord> fares =
        Serdes.serdeFrom(
            (topic, fare) -> fare.content().json(), (topic, value) -> parser.get().apply(value));

    StreamsBuilder job = new StreamsBuilder();
    job.stream(
            input.getPath().substring(1),
            Consumed.with(Serdes.ByteArray(), fares)
                .withTimestampExtractor(
                    (message, unused) -> ((ParsedRecord) message.value()).time()))
        .map((unused, fare) -> KeyValue.pair(fare.key(), FlinkPeer.tipOf(fare).f1))
        .groupByKey(Grouped.with(Serdes.String(), Serdes.Long()))
        .windowedBy(TimeWindows.ofSizeAndGrace(HOUR, GRACE))
        .aggregate(
            () -> new byte[2 * Long.BYTES],
            (driver, cents, before) -> {
              ByteBuffer sum = ByteBuffer.wrap(before);
              return ByteBuffer.allocate(before.length)
                  .putLong(sum.getLong() + cents)
                  .putLong(sum.getLong() + 1)
                  .array();
            },
            Materialized.<String, byte[]>as(
                    Stores.inMemoryWindowStore("sums", GRACE.plus(HOUR), HOUR, false))
                .withKeySerde(Serdes.String())
                .withValueSerde(Serdes.ByteArray()))
        .toStream()
        .map(
            (hour, sum) ->
                KeyValue.pair(
                    hour.key(), lineOf(hour.key(), hour.window().end(), ByteBuffer.wrap(sum))))
        .to(output, Produced.with(Serdes.String(), Serdes.ByteArray()));

    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            StreamsConfig.APPLICATION_ID_CONFIG,
            output,
            StreamsConfig.BOOTSTRAP_SERVERS_CONFIG,
            input.getAuthority(),
            StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
            StreamsConfig.EXACTLY_ONCE_V2,
            StreamsConfig.NUM_STREAM_THREADS_CONFIG,
            Workload.PARALLELISM,
            // The shuffle is a topic, which is read only once it is committed.
            StreamsConfig.COMMIT_INTERVAL_MS_CONFIG,
            1000,
            StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG,
            256L << 20,
            StreamsConfig.STATE_DIR_CONFIG,
            ends.scratch(),
            StreamsConfig.producerPrefix("batch.size"),
            1 << 18));
    PeerOutput.keepForSink();
    try (KafkaStreams streams = new KafkaStreams(job.build(), settings)) {
      AtomicReference<Throwable> failure = new AtomicReference<>();
      streams.setUncaughtExceptionHandler(
          cause -> {
            failure.set(cause);
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
          });
      streams.start();
      awaitCommitted(messagesIn(input), input.getAuthority(), output, failure);
    }
    PeerOutput.finish();
  }

  /** Closing does not always commit the last transaction, so the output tells when all is done. */
  private static void awaitCommitted(
      long messages, String servers, String topic, AtomicReference<Throwable> failure) {
    Map<String, Long> counts = new HashMap<>();
    try (KafkaConsumer<String, String> consumer = LocalKafka.consumer(servers, topic)) {
      for (long counted = 0; counted < messages; ) {
        if (failure.get() != null) {
          throw new IllegalStateException("Kafka Streams has failed", failure.get());
        }
        for (ConsumerRecord<String, String> update : consumer.poll(Duration.ofMillis(100))) {
          long count =
              Long.parseLong(
                  FARES.matcher(update.value()).results().findFirst().orElseThrow().group(1));
          counted += count - requireNonNullElse(counts.put(windowOf(update.value()), count), 0L);
        }
      }
    }
  }

  private static String windowOf(String line) {
    return line.substring(0, line.indexOf("\"tips\""));
  }

  private static long messagesIn(URI topic) {
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            Map.of("bootstrap.servers", topic.getAuthority()),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic.getPath().substring(1)).stream()
              .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
              .toList();
      return consumer.endOffsets(partitions).values().stream().mapToLong(end -> end).sum();
    }
  }

  private static byte[] lineOf(String driver, long end, ByteBuffer sum) {
    List<byte[]> line = new ArrayList<>(1);
    try {
      PeerOutput.get()
          .tips(driver, end, BigDecimal.valueOf(sum.getLong(), 2), sum.getLong())
          .passOn(line::add);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return line.get(0);
  }

  /** The last line of each driver and window. */
  static Stream<String> lastUpdates(Stream<String> lines) {
    return lines
        .collect(
            Collectors.toMap(KafkaStreamsPeer::windowOf, line -> line, (earlier, later) -> later))
        .values()
        .stream();
  }
}
