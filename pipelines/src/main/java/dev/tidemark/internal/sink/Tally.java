package dev.tidemark.internal.sink;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What became of a run's records: counts, each measured where it happens, and a few examples. */
public final class Tally {
  /** Every record that was read is in exactly one of the others, apart from {@code RESULTS}. */
  public enum Counter {
    READ,
    USED,
    FILTERED,
    LATE,
    UNMATCHED,
    PENDING,
    REJECTED,
    RESULTS;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private static final int EXAMPLES = 3;
  private static final int LONGEST_EXAMPLE = 400;

  private final Map<Counter, Long> counts = new EnumMap<>(Counter.class);
  private final Map<Outlet, List<String>> examples = new EnumMap<>(Outlet.class);
  private long furthestBehind;

  public Tally add(Counter counter, long count) {
    if (count != 0) {
      counts.merge(counter, count, Long::sum);
    }
    return this;
  }

  public Tally add(Tally other) {
    other.counts.forEach(this::add);
    other.examples.forEach((outlet, lines) -> lines.forEach(line -> addExample(outlet, line)));
    noteBehind(other.furthestBehind);
    return this;
  }

  void addExample(Outlet outlet, String line) {
    List<String> lines = examples.computeIfAbsent(outlet, unused -> new ArrayList<>());
    if (lines.size() < EXAMPLES) {
      lines.add(
          line.length() > LONGEST_EXAMPLE ? line.substring(0, LONGEST_EXAMPLE) + "..." : line);
    }
  }

  void noteBehind(long millis) {
    furthestBehind = Math.max(furthestBehind, millis);
  }

  public long get(Counter counter) {
    return counts.getOrDefault(counter, 0L);
  }

  public List<String> examples(Outlet outlet) {
    return examples.getOrDefault(outlet, List.of());
  }

  /** How far the worst late record was behind its watermark, in milliseconds. */
  public long furthestBehind() {
    return furthestBehind;
  }

  /** Records that were read and have not come out anywhere yet; none once the input has ended. */
  public long waiting() {
    return get(Counter.READ)
        - EnumSet.range(Counter.USED, Counter.REJECTED).stream().mapToLong(this::get).sum();
  }

  void write(ByteWriter out) {
    out.count(furthestBehind).count(counts.size());
    counts.forEach((counter, count) -> out.text(counter.name()).count(count));
    out.count(examples.values().stream().mapToInt(List::size).sum());
    examples.forEach((outlet, lines) -> lines.forEach(line -> out.text(outlet.name()).text(line)));
  }

  static Tally read(ByteReader in) {
    Tally tally = new Tally();
    tally.furthestBehind = in.count();
    for (int left = in.size(); left > 0; left--) {
      tally.add(Counter.valueOf(in.text()), in.count());
    }
    for (int left = in.size(); left > 0; left--) {
      tally.addExample(Outlet.valueOf(in.text()), in.text());
    }
    return tally;
  }
}
