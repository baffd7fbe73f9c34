package dev.tidemark.job.builtin;

import dev.tidemark.io.Event;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.timeout.TimeoutCount;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "timeout-count",
    description = "Count the records of each key, and report when it goes quiet.",
    footer = {
      "",
      "Example:",
      "  tidemark timeout-count --input testdata/clicks.jsonl --key user --time at --timeout 30s"
    })
final class TimeoutCountJob implements Job {
  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description = "The silence that ends a burst (default: 1m).")
  Duration timeout = Duration.standardMinutes(1);

  @Option(names = "--cumulative", description = "Carry the count on from burst to burst.")
  boolean cumulative;

  @Option(
      names = "--ttl",
      paramLabel = "DURATION",
      description = "Forget a cumulative count after this much silence.")
  @Nullable Duration timeToLive;

  @Override
  public void fields(Fields fields) {
    fields.only();
  }

  @Override
  public void define(JobContext job) {
    if (timeToLive != null && !cumulative) {
      throw new IllegalArgumentException(
          "--ttl goes with --cumulative; a count that restarts keeps nothing");
    }
    TimeoutCount<String, Event> counter = TimeoutCount.of(timeout);
    counter = cumulative ? counter.cumulative() : counter;
    counter = timeToLive == null ? counter : counter.withTimeToLive(timeToLive);
    counter = job.inProcessingTime() ? counter.inProcessingTime() : counter;
    var bursts = job.input().apply("Count", counter);
    job.results(bursts.results());
    job.sideOutputs(bursts);
  }
}
