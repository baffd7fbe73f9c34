package dev.tidemark.faults;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.tidemark.fixtures.Broker;
import dev.tidemark.fixtures.Child;
import dev.tidemark.fixtures.Cluster;
import dev.tidemark.fixtures.Load;
import dev.tidemark.fixtures.ObjectStore;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.fixtures.OwnJobs;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Kafka to Kafka on a cluster whose processes share nothing but an S3 bucket. */
public class ObjectStoreSlowIT {
  private static final Broker BROKER = Broker.shared();
  private static final String OUTPUT = "via-s3";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void outputIsExactlyOnceAcrossAKillAStopAndADetachedRun() throws Exception {
    Path scratch = folder.getRoot().toPath();
    Load load = new Load(BROKER, "s3");
    String job = "window --size 20s" + load.union();
    String command =
        job
            + " --group s3 --state-dir "
            + ObjectStore.BUCKET
            + "/state --output "
            + BROKER.create(OUTPUT, 3);
    try (ObjectStore store = new ObjectStore(scratch);
        Cluster cluster = new Cluster(scratch, store.flinkSettings(), store.variables())) {
      cluster.awaitWorkers();
      try (Child client = cluster.submit(command + " --parallelism 2 --checkpoint-interval 1s")) {
        load.feedSlice();
        client.runUntil("the first output", () -> !BROKER.outputs(OUTPUT).isEmpty());
        load.feedSlice();
        cluster.killTaskManager();
        load.feedSlice();
        client.runUntil("it has caught up", () -> BROKER.committed("s3") == load.sent());
        saysWhyItWaits(cluster, client);
        assertThat(
            client.stop().succeeded().err(),
            containsString("tidemark: saved s3://bucket/state/savepoints"));
      }

      // No checkpoint comes, so only the stop can release this part of the output.
      Outcome detached =
          cluster
              .flink("run -d -p 3 " + Child.JAR + " " + command + " --checkpoint-interval 1000d")
              .succeeded();
      Matcher stop = Pattern.compile("to stop it: flink (stop .*)").matcher(detached.err());
      assertTrue(detached.err(), stop.find());
      long before = load.sent();
      load.feedSlice();
      load.feedEnd();
      List<String> expected = Load.uninterrupted(job, scratch.resolve("expected"));
      long results =
          expected.stream().filter(line -> line.startsWith("results")).count()
              - BROKER.outputs(OUTPUT).stream().filter(line -> line.startsWith("results")).count();
      Child.until(
          "all is computed",
          () ->
              cluster.metric("Tell/ParMultiDo(Tell).tidemark_read") == load.sent() - before
                  && cluster.metric("Tell/ParMultiDo(Tell).tidemark_results") == results);
      cluster.submit(command).finish().failed(2, "another job is still writing");
      cluster.flink(stop.group(1)).succeeded();
      Child.until("all output", () -> BROKER.outputs(OUTPUT).size() >= expected.size());
      Outcome.assertSameLines(job, expected, BROKER.outputs(OUTPUT));
      assertEquals(3, BROKER.assertInOrder(OUTPUT, "window_start"));

      writesAndReadsFoldersInTheStore(cluster, scratch);
    }
  }

  private static void writesAndReadsFoldersInTheStore(Cluster cluster, Path scratch)
      throws Exception {
    String lake = ObjectStore.BUCKET + "/lake";
    cluster
        .submit(
            "window --size 1m "
                + OwnJobs.CLICKS
                + " --parallelism 2 --output-format parquet --partition-by hour --output "
                + lake
                + " --state-dir "
                + ObjectStore.BUCKET
                + "/lake-state")
        .finish()
        .succeeded();
    Path sums = scratch.resolve("sums");
    cluster
        .submit(
            "window --global --key date --time window_start --aggregate sum(count) --input "
                + lake
                + "/results/*/*/*.parquet --output "
                + sums)
        .finish()
        .succeeded();
    assertEquals(
        List.of(
            "results {\"key\":\"2024-05-01\",\"window_start\":null,\"window_end\":null,\"revision\":0,\"sum_count\":40}"),
        Outcome.linesIn(sums));
  }

  private static void saysWhyItWaits(Cluster cluster, Child client) {
    Pattern notice =
        Pattern.compile(
            "waiting for s3-\\w+/\\d, which has held the watermark at \\S+ since .*--idle-timeout");
    // The terminal may also hold a notice from the killed worker, whose log no longer counts.
    client.runUntil(
        "a living worker and the terminal say why, in the same words",
        () ->
            notice
                .matcher(cluster.workerLogs())
                .results()
                .map(MatchResult::group)
                .anyMatch(client.err()::contains));
    client.runUntil(
        "the metrics say so too",
        () ->
            cluster.metric(cluster.metricNamed("watermark_still_ms_s3_left_0")) > 0
                && cluster.metric(cluster.metricNamed("event_time_lag_ms_s3_left_0")) > 0
                && !cluster.metricNamed("backlog_s3_left_0").isEmpty());
  }
}
