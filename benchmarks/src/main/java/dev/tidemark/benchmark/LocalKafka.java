package dev.tidemark.benchmark;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A broker on loopback for the length of a measurement. */
final class LocalKafka implements Closeable {
  private final Path folder = Files.createTempDirectory("tidemark-broker");
  private final Process process;
  private final String servers;

  LocalKafka() throws IOException, InterruptedException {
    int port = freePort();
    servers = "127.0.0.1:" + port;
    String config =
        Files.writeString(
                folder.resolve("config"),
                Files.readString(Path.of("testdata/broker.properties"))
                    .formatted(port, freePort(), folder.resolve("logs")))
            .toString();
    launch("kafka.tools.StorageTool format -t " + Uuid.randomUuid() + " -c " + config).waitFor();
    process = launch("kafka.Kafka " + config);
  }

  private static Process launch(String line) throws IOException {
    return Processes.java(Path.of("no-archive"), System.getProperty("java.class.path"), line)
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
        .start();
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  String address(String topic) {
    return "kafka://" + servers + "/" + topic;
  }

  void create(String topic, int partitions) throws ExecutionException, InterruptedException {
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", servers))) {
      admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1))).all().get();
    }
  }

  KafkaProducer<String, String> producer() {
    return new KafkaProducer<>(
        Map.of(
            "bootstrap.servers",
            servers,
            "linger.ms",
            10,
            "batch.size",
            1 << 18,
            "max.in.flight.requests.per.connection",
            1),
        new StringSerializer(),
        new StringSerializer());
  }

  KafkaConsumer<String, String> consumer(String topic) {
    return consumer(servers, topic);
  }

  static KafkaConsumer<String, String> consumer(String servers, String topic) {
    KafkaConsumer<String, String> consumer =
        new KafkaConsumer<>(
            Map.of(
                "bootstrap.servers",
                servers,
                "auto.offset.reset",
                "earliest",
                "isolation.level",
                "read_committed"),
            new StringDeserializer(),
            new StringDeserializer());
    consumer.assign(List.of(new TopicPartition(topic, 0)));
    return consumer;
  }

  /** Makes a topic with one partition for each file. */
  void fill(String topic, List<Path> files, int headerLines)
      throws IOException, ExecutionException, InterruptedException {
    create(topic, files.size());
    try (KafkaProducer<String, String> producer = producer()) {
      for (Path file : files) {
        int partition = files.indexOf(file);
        try (Stream<String> rows = Files.lines(file)) {
          rows.skip(headerLines)
              .forEach(
                  row -> {
                    var unused = producer.send(new ProducerRecord<>(topic, partition, null, row));
                  });
        }
      }
    }
  }

  Stream<String> read(String topic) {
    List<String> lines = new ArrayList<>();
    try (KafkaConsumer<String, String> consumer = consumer(topic)) {
      consumer
          .endOffsets(consumer.assignment())
          .forEach(
              (partition, end) -> {
                while (consumer.position(partition) < end) {
                  consumer
                      .poll(Duration.ofMillis(100))
                      .forEach(record -> lines.add(record.value()));
                }
              });
    }
    return lines.stream();
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    PathUtils.deleteDirectory(folder);
  }
}
