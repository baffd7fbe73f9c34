package dev.tidemark.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.tidemark.fixtures.Broker;
import dev.tidemark.fixtures.Child;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.kafka.KafkaOutput;
import dev.tidemark.internal.kafka.Topic;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.OutputName;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** What a job writes to topics: in which order, how large, and how often after a crash. */
public class OutputTopicsIT {
  private static final Broker BROKER = Broker.shared();
  private static final String COUNT =
      "window --size 1m --key k --time t --stop-at-end --runner direct";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  /** One writer of a run, driven by hand. Its topic has the name of the run. */
  private final class Writer {
    final KafkaOutput output;
    final Location notes = LocalLocation.of(folder.newFolder().toPath());

    Writer(String run, Map<String, String> config) throws IOException {
      output = KafkaOutput.prepare(Topic.parse(BROKER.address(run), config), List.of(), run, run);
    }

    long recover(long noted) throws IOException {
      try (Destination.Delivery delivery = output.open(0, notes)) {
        return delivery.recover(noted);
      }
    }

    /** Commits one line, and dies before it has noted that. */
    void crashAfterCommitting(long position) throws IOException {
      Queue<Chunk> chunks = new ArrayDeque<>();
      chunks.add(
          new Chunk(
              OutputName.RESULTS, "{\"key\":\"a\"}\n".getBytes(UTF_8), new Counts(), new long[0]));
      try (Destination.Delivery delivery = output.open(0, notes)) {
        Destination.Step crash =
            () -> {
              throw new EOFException();
            };
        assertThrows(EOFException.class, () -> delivery.deliver(chunks::poll, position, crash));
      }
      Child.until("the commit shows", () -> BROKER.outputs(output.run()).size() == 1);
    }

    void expireOffsets() throws Exception {
      try (Admin admin = BROKER.admin()) {
        admin.deleteConsumerGroups(List.of("tidemark-" + output.run())).all().get();
      }
    }
  }

  @Test
  public void aCommitIsFoundInTheTopicOnceTheGroupsOffsetsHaveExpired() throws Exception {
    Writer writer = new Writer("expired", Map.of());
    writer.crashAfterCommitting(70);
    assertEquals(70, writer.recover(0));
    writer.expireOffsets();
    assertEquals(70, writer.recover(0));

    BROKER.deleteBefore("expired", 0, 1);
    assertThat(
        assertThrows(BadInput.class, () -> writer.recover(0)).getMessage(),
        allOf(
            startsWith("cannot tell whether"),
            containsString("offset 0 of expired/0 has been deleted")));
    assertEquals("a commit that was noted needs no proof", 70, writer.recover(70));
  }

  @Test
  public void aTransactionThatDiedJustBeforeItsCommitIsSentAgain() throws Exception {
    BROKER.create("undone", 1);
    Writer writer = new Writer("undone", Map.of());
    try (KafkaProducer<String, String> dying =
        BROKER.producer(Map.of("transactional.id", "tidemark-undone"))) {
      dying.initTransactions();
      dying.beginTransaction();
      long offset = dying.send(new ProducerRecord<>("undone", "{}")).get().offset();
      writer.notes.resolve("committing").writeLine("70 undone 0 " + offset);
      assertEquals(0, writer.recover(0));
    }
    assertEquals(List.of(), BROKER.outputs("undone"));
  }

  @Test
  public void theUsersTransactionTimeoutWins() throws Exception {
    new Writer("brief", Map.of("transaction.timeout.ms", "45000")).recover(0);
    try (Admin admin = BROKER.admin()) {
      assertEquals(
          45_000,
          admin
              .describeTransactions(List.of("tidemark-brief"))
              .description("tidemark-brief")
              .get()
              .transactionTimeoutMs());
    }
    Writer tooLong = new Writer("brief", Map.of("transaction.timeout.ms", "900001"));
    assertThat(
        assertThrows(BadInput.class, () -> tooLong.recover(0)).getMessage(),
        containsString("set a lower one in --kafka-config"));
  }

  @Test
  public void aCompactedTopicIsWrittenOnlyOnRequest() throws Exception {
    String job =
        COUNT
            + " --input "
            + BROKER.create("to-compact", 1)
            + " --output "
            + BROKER.create("compacted", 1, Map.of("cleanup.policy", "compact"));
    BROKER.send("to-compact", 0, "{\"k\":\"a\",\"t\":\"2013-01-01\"}");
    Outcome.of(job).failed(2, "the topic compacted is compacted");
    Outcome.of(job + " --allow-compacted").succeeded();
    assertThat(BROKER.outputs("compacted"), hasSize(1));
  }

  @Test
  public void aLateRecordTooLargeForItsTopicArrivesInPiecesBesideTheResults() throws Exception {
    for (String suffix : List.of("", ".late", ".rejected")) {
      BROKER.create("small" + suffix, 1);
    }
    String text =
        new Random(1)
            .ints(1_100_000, 0x23, 0x100)
            .filter(c -> c != '\\')
            .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
            .toString();
    String input = BROKER.create("large", 1, Map.of("max.message.bytes", "4000000"));
    try (KafkaProducer<String, String> producer =
        BROKER.producer(Map.of("max.request.size", 4_000_000))) {
      producer.send(new ProducerRecord<>("large", "{\"k\":\"a\",\"t\":\"2013-01-02\"}"));
      producer
          .send(
              new ProducerRecord<>(
                  "large", "{\"k\":\"a\",\"t\":\"2013-01-01\",\"v\":\"" + text + "\"}"))
          .get();
    }
    String err =
        Outcome.of(
                COUNT.replace("direct", "flink") + " --input %s --output %s --state-dir %s",
                input,
                BROKER.address("small"),
                folder.newFolder())
            .succeeded()
            .err();
    assertThat(err, containsString("too large for max.message.bytes of the topic small.late"));

    Map<String, List<ConsumerRecord<String, String>>> byTopic =
        BROKER.messages("small").stream().collect(Collectors.groupingBy(ConsumerRecord::topic));
    assertEquals(Set.of("small", "small.rejected"), byTopic.keySet());
    assertThat(byTopic.get("small"), hasSize(1));
    String whole =
        byTopic.get("small.rejected").stream()
            .map(piece -> Outcome.json(piece.value()).get("raw").asText())
            .collect(Collectors.joining());
    assertTrue(text.equals(Outcome.json(whole).at("/record/v").asText()));
  }
}
