package dev.tidemark.internal.job;

import dev.tidemark.internal.codec.FieldsCoder;
import dev.tidemark.internal.format.DecimalCoder;
import dev.tidemark.internal.record.Decimals;
import dev.tidemark.io.Event;
import java.math.BigDecimal;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderRegistry;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.transforms.Combine.CombineFn;
import org.jspecify.annotations.Nullable;

/**
 * The running count, sum, extremes and distinct values of a window. Whatever was not asked for
 * stays empty.
 */
public final class Stats {
  private static final int SCALE = 6;

  /** What a unit in the last place is worth, by scale. */
  private static final long[] MILLIONTHS = {1_000_000, 100_000, 10_000, 1000, 100, 10, 1};

  private static final int ORDINARY_DIGITS = 12;

  private long count;
  private BigDecimal sum = BigDecimal.ZERO;

  /** Ordinary amounts add up here, in millionths, without a new object each. */
  private long millionths;

  /** The most decimal places among those amounts, which their sum keeps. */
  private int scale;

  private @Nullable BigDecimal min;
  private @Nullable BigDecimal max;
  private @Nullable Set<String> distinct;

  /** As it was stored. */
  public static Stats of(
      long count,
      BigDecimal sum,
      @Nullable BigDecimal min,
      @Nullable BigDecimal max,
      @Nullable List<String> distinct) {
    Stats stats = new Stats();
    stats.count = count;
    stats.sum = sum;
    stats.min = min;
    stats.max = max;
    if (distinct != null && !distinct.isEmpty()) {
      stats.distinct().addAll(distinct);
    }
    return stats;
  }

  public long count() {
    return count;
  }

  public BigDecimal sum() {
    return millionths == 0 && scale == 0
        ? sum
        : sum.add(BigDecimal.valueOf(millionths / MILLIONTHS[scale], scale));
  }

  public void addRecord() {
    count++;
  }

  public void addToSum(BigDecimal amount) {
    if (amount.scale() >= 0
        && amount.scale() <= SCALE
        && amount.precision() - amount.scale() <= ORDINARY_DIGITS
        && Math.abs(millionths) < Long.MAX_VALUE / 2) {
      millionths += Decimals.digits(amount) * MILLIONTHS[amount.scale()];
      scale = Math.max(scale, amount.scale());
    } else {
      sum = sum.add(amount);
    }
  }

  public @Nullable BigDecimal min() {
    return min;
  }

  public @Nullable BigDecimal max() {
    return max;
  }

  public int distinctCount() {
    return distinct == null ? 0 : distinct.size();
  }

  public List<String> distinctValues() {
    return distinct == null ? List.of() : List.copyOf(distinct);
  }

  public void addDistinct(String value) {
    distinct().add(value);
  }

  public void addAll(Stats other) {
    count += other.count;
    sum = sum.add(other.sum());
    if (other.min != null && other.max != null) {
      extend(other.min, other.max);
    }
    if (other.distinct != null) {
      distinct().addAll(other.distinct);
    }
  }

  public void extend(BigDecimal low, BigDecimal high) {
    if (min == null || isBelow(low, min)) {
      min = low;
    }
    if (max == null || isBelow(max, high)) {
      max = high;
    }
  }

  /** Tells 1.0 from 1.00, so that the first to arrive does not win. */
  private static boolean isBelow(BigDecimal one, BigDecimal other) {
    int order = one.compareTo(other);
    return order < 0 || (order == 0 && one.scale() < other.scale());
  }

  private Set<String> distinct() {
    if (distinct == null) {
      distinct = new TreeSet<>();
    }
    return distinct;
  }

  /** Counts records and sums their values. */
  public static final class Sum extends CombineFn<Event, Stats, Stats> {
    @Override
    public Stats createAccumulator() {
      return new Stats();
    }

    @Override
    public Stats addInput(Stats stats, Event event) {
      stats.addRecord();
      stats.addToSum(event.number());
      return stats;
    }

    @Override
    public Stats mergeAccumulators(Iterable<Stats> all) {
      Iterator<Stats> each = all.iterator();
      Stats merged = each.next();
      each.forEachRemaining(merged::addAll);
      return merged;
    }

    @Override
    public Stats extractOutput(Stats stats) {
      return stats;
    }

    @Override
    public Coder<Stats> getAccumulatorCoder(CoderRegistry registry, Coder<Event> input) {
      return new StatsCoder();
    }

    @Override
    public Coder<Stats> getDefaultOutputCoder(CoderRegistry registry, Coder<Event> input) {
      return new StatsCoder();
    }
  }

  public static final class StatsCoder extends FieldsCoder<Stats> {
    private static final long serialVersionUID = 1;

    public StatsCoder() {
      super(
          COUNT,
          DecimalCoder.INSTANCE,
          NullableCoder.of(DecimalCoder.INSTANCE),
          NullableCoder.of(DecimalCoder.INSTANCE),
          NullableCoder.of(ListCoder.of(StringUtf8Coder.of())));
    }

    @Override
    protected Object[] split(Stats stats) {
      return new Object[] {
        stats.count,
        stats.sum(),
        stats.min,
        stats.max,
        stats.distinct == null ? null : List.copyOf(stats.distinct)
      };
    }

    @Override
    protected Stats join(Fields fields) {
      return of(fields.<Long>next(), fields.next(), fields.next(), fields.next(), fields.next());
    }
  }
}
