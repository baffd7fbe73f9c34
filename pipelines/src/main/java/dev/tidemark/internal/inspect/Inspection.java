package dev.tidemark.internal.inspect;

import dev.tidemark.internal.format.Hints;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.RejectedRecord;
import dev.tidemark.internal.source.SplitReader;
import dev.tidemark.internal.time.Durations;
import dev.tidemark.internal.time.Times;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One pass over an input, in bounded memory and with the readers that jobs use, to see how
 * disordered it is.
 */
public final class Inspection {
  /** A record in the order of reading, with the watermark that the bound would give it. */
  record Point(long index, long time, long watermark, int partition) {}

  private static final int MOST_HINTS = 5;
  private static final int LONGEST_SAMPLE = 400;

  final Sample<Point> all = new Sample<>();
  final Sample<Point> lateOnes = new Sample<>();
  final Lags lags = new Lags();
  final long bound;
  private final Set<String> hints = new TreeSet<>();
  private final KeyCounts keys = new KeyCounts();
  private final List<RejectedRecord> examples = new ArrayList<>();
  long events;
  long first = Long.MAX_VALUE;
  long last = Long.MIN_VALUE;
  private long late;
  private long filtered;
  private long rejected;
  private int partitions;
  private @Nullable String sample;

  /**
   * The inputs must be replayed with no disorder allowed, so that a watermark is the newest time so
   * far.
   */
  public Inspection(List<Input> inputs, long bound) throws IOException {
    this.bound = bound;
    for (Input input : inputs) {
      for (int part = 0; part < input.parts(); part++, partitions++) {
        try (SplitReader splitReader = input.open(part, null)) {
          while (!splitReader.ended()) {
            add(splitReader.poll());
          }
        }
      }
    }
  }

  private void add(Batch batch) {
    if (batch.size() == 0) {
      LockSupport.parkNanos(1_000_000);
    }
    batch.warnings().stream().limit(Math.max(0, MOST_HINTS - hints.size())).forEach(hints::add);
    filtered += batch.filtered();
    rejected += batch.rejected().size();
    batch.rejected().stream().limit(3L - examples.size()).forEach(examples::add);
    for (ParsedRecord event : batch.events()) {
      sample = sample == null ? event.json() : sample;
      long time = event.time();
      long newest = event.arrivalWatermark();
      Point point = new Point(events++, time, Math.max(Times.START, newest - bound), partitions);
      all.offer(point);
      if (Times.isBehind(time, point.watermark())) {
        late++;
        lateOnes.offer(point);
      }
      lags.add(Math.max(0, newest - time));
      keys.add(event.key());
      String marker = Hints.nullMarkerIn(event.key());
      if (marker != null) {
        hints.add(Hints.aboutNullMarker(marker));
      }
      first = Math.min(first, time);
      last = Math.max(last, time);
    }
  }

  /** Advice about the keys and times of the whole input. */
  public Set<String> hints() {
    return hints;
  }

  public boolean readNothing() {
    return rejected > 0 && events + filtered == 0;
  }

  /** The findings as labelled lines, for a terminal or a page. */
  public List<Map.Entry<String, String>> findings(boolean keyed) {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    lines.add(
        Map.entry(
            "records",
            String.format(
                Locale.ROOT,
                "%,d read: %,d valid, %,d filtered, %,d rejected",
                events + filtered + rejected,
                events,
                filtered,
                rejected)));
    examples.forEach(
        row ->
            lines.add(
                Map.entry(
                    "rejected",
                    row.source() + " " + row.unit() + " " + row.position() + ": " + row.reason())));
    if (sample == null) {
      return lines;
    }
    lines.add(
        Map.entry(
            "first record",
            sample.length() > LONGEST_SAMPLE
                ? sample.substring(0, LONGEST_SAMPLE) + "..."
                : sample));
    lines.add(
        Map.entry(
            "time span",
            iso(first) + " to " + iso(last) + " (" + Durations.format(last - first) + ")"));
    if (keyed) {
      lines.add(
          Map.entry(
              "keys",
              String.format(
                  Locale.ROOT, "%s%,d", keys.isExact() ? "" : "about ", keys.distinct())));
      keys.hottest()
          .forEach(
              key ->
                  lines.add(
                      Map.entry(
                          "hot key",
                          String.format(
                              Locale.ROOT,
                              "%s (%s%,d)",
                              key.getKey(),
                              keys.isExact() ? "" : "at least ",
                              key.getValue()))));
    }
    lines.add(
        Map.entry("keeps 99%", "--out-of-orderness " + Durations.format(lags.boundKeeping(990))));
    lines.add(
        Map.entry("keeps 99.9%", "--out-of-orderness " + Durations.format(lags.boundKeeping(999))));
    lines.add(
        Map.entry("keeps all", "--out-of-orderness " + Durations.format(lags.boundKeeping(1000))));
    lines.add(
        Map.entry(
            "late",
            String.format(
                Locale.ROOT,
                "%,d (%.2f%%) with --out-of-orderness %s",
                late,
                100.0 * late / events,
                Durations.format(bound))));
    return lines;
  }

  static String iso(long time) {
    return java.time.Instant.ofEpochMilli(time).toString();
  }
}
