package dev.tidemark.kafka;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.fixtures.Broker;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.kafka.KafkaSettings;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.Lead;
import dev.tidemark.internal.source.PartitionStatus;
import dev.tidemark.internal.source.RejectedRecord;
import dev.tidemark.internal.time.Times;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.Test;

/** Topics that grow, are created again, lose records, or have partitions far apart. */
public class ChangingTopicsIT {
  private static final Broker BROKER = Broker.shared();
  private static final long Y2013 = 1_356_998_400_000L;
  private static final long DAY = 86_400_000;

  private static String[] inOrder(String key, long from, int count) {
    return LongStream.range(from, from + count)
        .mapToObj(time -> "{\"k\":\"" + key + "\",\"t\":" + (Y2013 + time) + "}")
        .toArray(String[]::new);
  }

  /** Leaves readers that have read 100 records of a topic with one partition. */
  private static TopicReaders after100(String topic) throws Exception {
    TopicReaders readers = new TopicReaders(BROKER.create(topic, 1)).start();
    BROKER.send(topic, 0, inOrder("a", 0, 100));
    readers.pollUntilRead(100);
    readers.pollUntil("time has moved", () -> readers.watermark() == Y2013 + 99);
    return readers;
  }

  @Test
  public void aPartitionAddedDuringAStopIsReadToItsEnd() throws Exception {
    try (TopicReaders readers = after100("grown")) {
      readers.stop();
      BROKER.growTo("grown", 2);
      BROKER.send("grown", 1, inOrder("b", 100, 100));
      readers.stopAtEnd = true;
      readers.start().pollUntil("the end", () -> readers.watermark() > Times.END);
      assertEquals(200, readers.events.size());
      assertEquals(0, readers.late());

      readers.stop();
      BROKER.growTo("grown", 3);
      readers.start();
      assertThat(
          readers.notices, contains(containsString("grown/2 was added after --stop-at-end")));
    }
  }

  @Test
  public void nothingIsLateAfterAStopEvenWithoutAStateDirectory() throws Exception {
    try (TopicReaders readers = after100("stateless")) {
      readers.stop();
      BROKER.growTo("stateless", 2);
      BROKER.send("stateless", 1, inOrder("b", 100, 5000));
      BROKER.send("stateless", 0, inOrder("a", 5100, 5000));
      readers.pinned.clear();
      readers.start().pollUntilRead(10_100);
      assertEquals(0, readers.late());
    }
  }

  @Test
  public void aPartitionAddedWhileRunningIsLateOnlyWithOlderRecordsAndSaysSo() throws Exception {
    try (TopicReaders readers = after100("growing")) {
      BROKER.growTo("growing", 2);
      BROKER.send("growing", 1, inOrder("b", 100, 50));
      BROKER.send("growing", 0, inOrder("a", 150, 50));
      readers.pollUntilRead(200);
      assertEquals(0, readers.late());
      assertEquals(List.of(), readers.notices);

      BROKER.growTo("growing", 3);
      BROKER.send("growing", 2, inOrder("c", 0, 5));
      readers.pollUntilRead(205);
      assertEquals(5, readers.late());
      assertThat(
          readers.notices,
          contains(containsString("the new partition growing/2 has records from before")));
    }
  }

  @Test
  public void aTopicCreatedAgainIsRefusedByItsId() throws Exception {
    try (TopicReaders readers = after100("again")) {
      readers.stop();
      BROKER.delete("again");
      BROKER.create("again", 1);
      BROKER.send("again", 0, inOrder("a", 100, 150));
      assertThat(
          assertThrows(BadInput.class, readers::start).getMessage(), containsString("its id was"));

      // A library user has only the saved positions.
      readers.pinned.clear();
      assertThat(readers.start().refusal(), containsString("its id was"));
      assertEquals(100, readers.events.size());
    }
  }

  @Test
  public void aGapIsCountedAndPassedOnlyOnRequest() throws Exception {
    try (TopicReaders readers = after100("gap")) {
      readers.stop();
      BROKER.send("gap", 0, inOrder("a", 100, 80));
      BROKER.deleteBefore("gap", 0, 150);
      String gap = "50 offsets of gap/0 (100 to 149) were deleted before the job read them";
      assertThat(readers.start().refusal(), startsWith(gap + "; --accept-gaps"));
      readers.crash();

      readers.properties.put(KafkaSettings.ACCEPT_GAPS, "true");
      readers.start().pollUntilRead(131);
      assertEquals(List.of(new RejectedRecord("gap/0", 100, "offset", gap, "")), readers.rejected);
      assertThat(readers.notices, contains(startsWith(gap)));
      assertEquals(
          "the saved watermark is kept", Y2013 + 99, readers.events.get(100).arrivalWatermark());
    }
  }

  @Test
  public void aPartitionBehindAnOpenTransactionIsNotIdle() throws Exception {
    try (TopicReaders readers = new TopicReaders(BROKER.create("open", 2));
        KafkaProducer<String, String> producer =
            BROKER.producer(Map.of("transactional.id", "open"))) {
      producer.initTransactions();
      producer.beginTransaction();
      for (String value : inOrder("a", 0, 30)) {
        producer.send(new ProducerRecord<>("open", 0, null, value)).get();
      }
      BROKER.send("open", 1, inOrder("b", DAY, 1));
      readers.idleTimeout = TopicReaders.IDLE;
      readers.start().pollUntilRead(1);
      readers.pollPastTheIdleTimeout();
      assertEquals(
          new PartitionStatus(
              "open/0", Times.START, PartitionStatus.Activity.OPEN_TRANSACTION, true, false, 30),
          readers.rearmost());

      producer.commitTransaction();
      readers.pollUntilRead(31);
      assertEquals(0, readers.late());
      readers.pollUntil("it is idle after the commit", () -> readers.watermark() >= Y2013 + DAY);
    }
  }

  @Test
  public void aLeaderPausesWithinAReaderAndAcrossTheSidesOfAJoin() throws Exception {
    int each = 2 * Lead.MOST_RECORDS;
    try (TopicReaders readers =
        new TopicReaders(BROKER.create("near", 1), BROKER.create("far", 1)).start()) {
      // An added partition shares the reader of the first.
      BROKER.growTo("near", 2);
      BROKER.send("near", 0, inOrder("behind", 0, 2 * each));
      BROKER.send("near", 1, inOrder("same reader", 3 * DAY, each));
      BROKER.send("far", 0, inOrder("other side", 3 * DAY, each));
      readers.pollUntil("the laggard is read", () -> readers.watermark() == Y2013 + 2 * each - 1);
      BROKER.send("near", 0, inOrder("caught up", 4 * DAY, 1));
      readers.pollUntilRead(4 * each + 1);

      Map<String, Long> read = new HashMap<>();
      for (ParsedRecord event : readers.events) {
        if (read.merge(event.key(), 1L, Long::sum) == 2 * each) {
          break;
        }
      }
      assertThat(read.getOrDefault("same reader", 0L), lessThan(Lead.MOST_RECORDS + 3000L));
      assertThat(read.getOrDefault("other side", 0L), lessThan(Lead.MOST_RECORDS + 3000L));
    }
  }
}
