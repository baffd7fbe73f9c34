package dev.tidemark.job.builtin;

import dev.tidemark.internal.job.RightMayBeTable;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.io.Event;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.job.TwoInputJob;
import dev.tidemark.join.AsOfJoin;
import dev.tidemark.join.Outer;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "asof-join",
    description = "Pair each left record with the latest right record at or before it.",
    footer = {"", "Example:", "  tidemark asof-join" + BuiltInJobs.JOIN_SAMPLE + " --ttl 1h"})
final class AsOfJoinJob implements TwoInputJob, RightMayBeTable {
  @Option(
      names = "--ttl",
      paramLabel = "DURATION",
      description = "How long a right record stays valid (default: until replaced).")
  @Nullable Duration timeToLive;

  @Mixin AsOfOption asOf;
  @Mixin OuterOption outer;

  @Override
  public Job withTable() {
    if (timeToLive != null
        || asOf.time != null
        || (outer.side != null && outer.side != Outer.LEFT)) {
      throw new BadInput(
          "a --table has no times, and its rows are never unmatched: leave out --ttl and --as-of, and let --outer be left");
    }
    return new TableJoinJob(outer.side != null);
  }

  @Override
  public void define(JobContext job) {
    var join = AsOfJoin.<String, Event, Event>latest().completeBelow(asOf.instant(job));
    join = outer.applyTo(join, AsOfJoin::outer);
    var pairs =
        job.sides().apply("Join", timeToLive == null ? join : join.withTimeToLive(timeToLive));
    job.results(pairs.results());
    job.sideOutputs(pairs);
  }
}
