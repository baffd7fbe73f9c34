package dev.tidemark.benchmark;

import dev.tidemark.internal.record.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * How long after the record that closes a window its result can be read from Kafka. Records carry
 * the time at which they were due to be sent, and no disorder is allowed, so that record is due at
 * the window's end.
 */
final class Latency {
  private static final long WARM_UP = 40_000;
  private static final long MEASURED = 60_000;

  private Latency() {}

  static String measure(long recordsPerSecond, String moreOptions) throws Exception {
    try (LocalKafka kafka = new LocalKafka()) {
      kafka.create("in", 2);
      kafka.create("out", 1);
      Process job =
          Processes.ours(
                  "hourly-tips --size 200ms --value v --columns k,t,v --out-of-orderness 0s --input "
                      + kafka.address("in")
                      + " --output "
                      + kafka.address("out")
                      + Workload.FIELDS
                      + moreOptions)
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      List<Long> delays = new ArrayList<>();
      try (KafkaConsumer<String, String> results = kafka.consumer("out")) {
        long start = System.currentTimeMillis();
        CompletableFuture<?> load =
            CompletableFuture.runAsync(() -> send(kafka, start, recordsPerSecond));
        long lastEnd = 0;
        while (lastEnd < start + WARM_UP + MEASURED
            && System.currentTimeMillis() < start + 3 * (WARM_UP + MEASURED)) {
          for (ConsumerRecord<String, String> result : results.poll(Duration.ofMillis(50))) {
            lastEnd =
                java.time.Instant.parse(Json.members(result.value()).get(2).text()).toEpochMilli();
            if (lastEnd >= start + WARM_UP) {
              delays.add(System.currentTimeMillis() - lastEnd);
            }
          }
        }
        load.get();
      } finally {
        job.destroyForcibly().waitFor();
      }
      Collections.sort(delays);
      return String.format(
          Locale.ROOT,
          "at %,d records/s: median %d ms, 99%% within %d ms, of %,d results",
          recordsPerSecond,
          delays.get(delays.size() / 2),
          delays.get(delays.size() * 99 / 100),
          delays.size());
    }
  }

  /** The first half of the warm-up, in which the job starts, has a tenth of the load. */
  private static void send(LocalKafka kafka, long start, long recordsPerSecond) {
    try (KafkaProducer<String, String> producer = kafka.producer()) {
      int sent = 0;
      for (long due = start; due < start + WARM_UP + MEASURED + 2000; due += 10) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(due - System.currentTimeMillis()));
        String rest = "," + java.time.Instant.ofEpochMilli(due) + ",1.25";
        for (long left = recordsPerSecond / (due < start + WARM_UP / 2 ? 1000 : 100);
            left > 0;
            left--, sent++) {
          var unused =
              producer.send(new ProducerRecord<>("in", sent % 2, null, sent % 1000 + rest));
        }
      }
    }
  }
}
