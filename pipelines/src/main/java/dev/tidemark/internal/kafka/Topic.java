package dev.tidemark.internal.kafka;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.sink.OutputName;
import java.io.Serializable;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** A topic, and the clients that reach it. */
public record Topic(String servers, String name, Map<String, String> properties)
    implements Serializable {
  /** Short enough that an unreachable broker is reported within half a minute. */
  static final Duration PATIENCE = Duration.ofSeconds(15);

  static final String LARGEST_MESSAGE = String.valueOf(32 << 20);
  static final int BATCH_BYTES = 1 << 18;
  static final String COMPRESSION = "lz4";
  private static final Pattern ADDRESS = Pattern.compile("kafka://([^/@]+:\\d+)/([\\w.-]{1,230})");

  public static boolean isAddress(String address) {
    return address.startsWith("kafka:");
  }

  public static Topic parse(String address, Map<String, String> properties) {
    Matcher parts = ADDRESS.matcher(address);
    if (!parts.matches()) {
      throw new BadInput(
          "a Kafka address is kafka://HOST:PORT/TOPIC; credentials go in --kafka-config");
    }
    return new Topic(parts.group(1), parts.group(2), Map.copyOf(properties));
  }

  /** The topic of an output: this one for results, and this one plus a suffix for the others. */
  String nameFor(OutputName outputName) {
    return outputName.equals(OutputName.RESULTS) ? name : name + "." + outputName.label();
  }

  TopicPartition partition(int index) {
    return new TopicPartition(name, index);
  }

  boolean isSet(String property) {
    return Boolean.parseBoolean(properties.get(property));
  }

  private Map<String, Object> config(Map<String, Object> defaults) {
    Map<String, Object> config = new HashMap<>(defaults);
    config.putAll(properties);
    config.put("bootstrap.servers", servers);
    return config;
  }

  /** A missing offset is an error, since skipping to another would lose records without a trace. */
  private Map<String, Object> consumerConfig() {
    Map<String, Object> config =
        config(Map.of("max.poll.records", 1000, "receive.buffer.bytes", 1 << 20));
    config.remove("group.id");
    config.putAll(
        Map.of(
            "isolation.level",
            "read_committed",
            "enable.auto.commit",
            false,
            "auto.offset.reset",
            "none",
            "allow.auto.create.topics",
            false));
    return config;
  }

  KafkaConsumer<byte[], byte[]> streamingConsumer() {
    return new KafkaConsumer<>(
        consumerConfig(), new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  Admin admin() {
    int patience = (int) PATIENCE.toMillis();
    return Admin.create(
        config(Map.of("default.api.timeout.ms", patience, "request.timeout.ms", patience)));
  }

  /** A consumer for short looks, which do not wait for new records. */
  KafkaConsumer<byte[], byte[]> consumer(@Nullable String group) {
    Map<String, Object> config = consumerConfig();
    config.put("fetch.max.wait.ms", 10);
    config.put("default.api.timeout.ms", (int) PATIENCE.toMillis());
    if (group != null) {
      config.put("group.id", group);
    }
    return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** The user's settings win over the defaults, and the fixed ones over the user's. */
  KafkaProducer<byte[], byte[]> producer(Map<String, Object> fixed) {
    Map<String, Object> config =
        config(
            Map.of(
                "linger.ms",
                20,
                "batch.size",
                BATCH_BYTES,
                "compression.type",
                COMPRESSION,
                "max.request.size",
                LARGEST_MESSAGE,
                "buffer.memory",
                64 << 20,
                "transaction.timeout.ms",
                600_000));
    config.putAll(fixed);
    return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** It has no cause, so that not even a stack trace can show a secret. */
  BadInput unreachable(Exception e) {
    return new BadInput("cannot reach Kafka at " + servers + ": " + reason(e));
  }

  /** Kafka quotes pieces of a malformed login setting in its errors, so those are not passed on. */
  String reason(Throwable e) {
    if (e.getCause() != null) {
      return reason(e.getCause());
    }
    if (e instanceof org.apache.kafka.common.errors.TimeoutException) {
      return "no answer within " + PATIENCE.toSeconds() + " s";
    }
    return e instanceof IllegalArgumentException && properties.containsKey("sasl.jaas.config")
        ? "sasl.jaas.config is malformed"
        : String.valueOf(e.getMessage());
  }

  @Override
  public String toString() {
    return "kafka://" + servers + "/" + name;
  }
}
