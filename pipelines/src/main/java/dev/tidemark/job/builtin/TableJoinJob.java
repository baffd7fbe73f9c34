package dev.tidemark.job.builtin;

import dev.tidemark.chain.Link;
import dev.tidemark.internal.job.RightMayBeTable;
import dev.tidemark.io.Event;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.job.Table;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** {@code asof-join --table}: the right rows have no times, and so hold for every left record. */
final class TableJoinJob implements Job {

  private final boolean keepsUnmatched;

  /** With {@code keepsUnmatched}, a record without a row is a result. */
  TableJoinJob(boolean keepsUnmatched) {
    this.keepsUnmatched = keepsUnmatched;
  }

  record Joined(
      String key,
      Instant leftTime,
      @Nullable Instant rightTime,
      Event left,
      @Nullable Event right) {}

  record Unmatched(String key, Instant time, String side, Event record) {}

  @Override
  public void define(JobContext job) {
    Table table = job.table(RightMayBeTable.TABLE);
    boolean keepsAll = keepsUnmatched;
    var records = job.input();
    job.results(
        records.apply(
            "Matched", Link.filter(record -> keepsAll || table.get(record.getKey()) != null)),
        record ->
            new Joined(
                record.getKey(),
                record.getValue().time(),
                null,
                record.getValue(),
                table.get(record.getKey())));
    job.output(
        "unmatched",
        records.apply(
            "Alone", Link.filter(record -> !keepsAll && table.get(record.getKey()) == null)),
        record ->
            new Unmatched(record.getKey(), record.getValue().time(), "left", record.getValue()));
  }
}
