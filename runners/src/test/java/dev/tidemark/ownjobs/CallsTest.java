package dev.tidemark.ownjobs;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;
import static org.junit.Assert.assertEquals;

import dev.tidemark.call.Calls;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.fixtures.OwnJobs;
import dev.tidemark.io.Event;
import dev.tidemark.job.Job;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.values.KV;
import org.joda.time.Duration;
import org.junit.Test;

public class CallsTest extends OwnJobCase {
  private static final Map<String, AtomicInteger> ATTEMPTS = new ConcurrentHashMap<>();
  private static final AtomicInteger IN_FLIGHT = new AtomicInteger();
  private static final AtomicInteger MOST_IN_FLIGHT = new AtomicInteger();
  private static final CountDownLatch FULL = new CountDownLatch(8);

  private static Long flaky(Event event) throws Exception {
    int attempt =
        ATTEMPTS.computeIfAbsent(event.text("v"), unused -> new AtomicInteger()).incrementAndGet();
    if (event.integer("v") == 2) {
      new CountDownLatch(1).await();
    }
    if (event.integer("v") == 4 || (event.integer("v") == 1 && attempt < 2)) {
      throw new IOException("busy");
    }
    return event.integer("v") * 10;
  }

  @Test
  public void answersKeepTheirTimesAndWatermarksAndFailuresAreHandedBack() throws IOException {
    for (String runner : List.of("direct", "flink", "portable")) {
      ATTEMPTS.clear();
      Path in = Files.writeString(folder.newFile().toPath(), RECORDS);
      out = folder.newFolder().toPath();
      Job job =
          context -> {
            var calls =
                context
                    .input()
                    .apply(
                        "Lookup",
                        Calls.<String, Event, Long>of(Long.class, CallsTest::flaky)
                            .withTimeout(Duration.standardSeconds(1))
                            .withRetries(1, Duration.millis(1)));
            var sums = calls.results().apply("Sums", MINUTES.aggregate(Sum.ofLongs()));
            context.results(
                sums.results(),
                window -> window.key() + " " + window.start().getMillis() + " " + window.value());
            context.output("failed", calls.failed(), record -> record.getValue().text("v"));
          };
      Outcome run =
          OwnJobs.run(
                  job,
                  "--input "
                      + in
                      + " --key k --time t --time-format s --out-of-orderness 0s --output "
                      + out
                      + " --runner "
                      + runner)
              .succeeded();
      assertThat(run.err(), not(containsString("lost their arrival watermark")));
      assertEquals(
          runner,
          List.of("{\"value\":\"a 0 40\"}", "{\"value\":\"b 60000 60\"}"),
          written("results"));
      assertEquals(
          List.of(
              "{\"key\":\"b\",\"time\":\"1970-01-01T00:00:05Z\",\"watermark\":\"1970-01-01T00:01:10Z\",\"record\":50}"),
          written("late"));
      assertEquals(List.of("{\"value\":\"2\"}", "{\"value\":\"4\"}"), written("failed"));
      assertEquals(
          List.of("20000 no answer within 1000 ms", "70000 java.io.IOException: busy"),
          written("rejected").stream()
              .map(Outcome::json)
              .filter(row -> row.get("source").asText().equals("Lookup"))
              .map(row -> row.get("position") + " " + row.get("reason").asText())
              .toList());
      assertEquals(2, ATTEMPTS.get("4").get());
    }
  }

  private static String crowded(Event event) throws InterruptedException {
    MOST_IN_FLIGHT.accumulateAndGet(IN_FLIGHT.incrementAndGet(), Math::max);
    FULL.countDown();
    FULL.await();
    IN_FLIGHT.decrementAndGet();
    return event.text("t");
  }

  @Test
  public void callsFlyTogetherUpToTheLimitAndAnswersKeepTheirOrder() throws IOException {
    List<String> times = IntStream.range(0, 400).mapToObj(String::valueOf).toList();
    Path in =
        Files.writeString(folder.newFile().toPath(), "k,t\na," + String.join("\na,", times) + "\n");
    Job job =
        context ->
            context.results(
                context
                    .input()
                    .apply(
                        Calls.<String, Event, String>of(String.class, CallsTest::crowded)
                            .withMaxInFlight(8))
                    .results(),
                KV::getValue);
    Outcome run =
        OwnJobs.run(job, "--input " + in + " --key k --time t --time-format s --parallelism 1")
            .succeeded();
    assertEquals(
        times, run.out().lines().map(line -> Outcome.json(line).get("value").asText()).toList());
    assertEquals(8, MOST_IN_FLIGHT.get());
  }
}
