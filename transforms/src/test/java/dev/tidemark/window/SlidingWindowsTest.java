package dev.tidemark.window;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;
import static org.joda.time.Duration.millis;
import static org.joda.time.Instant.ofEpochMilli;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import dev.tidemark.internal.window.Aggregation;
import dev.tidemark.testing.Words;
import dev.tidemark.time.Stamped;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.beam.sdk.transforms.Combine;
import org.junit.Test;

/** Slices give what an update of every window would, for far less work. */
public class SlidingWindowsTest {
  private static final AtomicLong STEPS = new AtomicLong();

  /** Changes its accumulators in place, so that any which two windows shared would show. */
  private static class SumInPlace extends Combine.CombineFn<Stamped<String>, List<Long>, Long> {
    @Override
    public List<Long> createAccumulator() {
      return new ArrayList<>(List.of(0L));
    }

    @Override
    public List<Long> addInput(List<Long> sum, Stamped<String> number) {
      return mergeAccumulators(List.of(sum, List.of(Long.parseLong(number.value()))));
    }

    @Override
    public List<Long> mergeAccumulators(Iterable<List<Long>> sums) {
      STEPS.incrementAndGet();
      Iterator<List<Long>> each = sums.iterator();
      List<Long> first = each.next();
      each.forEachRemaining(other -> first.set(0, first.get(0) + other.get(0)));
      return first;
    }

    @Override
    public Long extractOutput(List<Long> sum) {
      return sum.get(0);
    }
  }

  private static final class ExactSum extends SumInPlace implements Aggregation.Exact {
    @Override
    public boolean grows() {
      return false;
    }
  }

  @Test
  public void randomStreamsMatchAnUpdateOfEveryWindow() {
    for (int seed = 0; seed < 150; seed++) {
      Random random = new Random(seed);
      int slide = 1 + random.nextInt(5);
      int size = slide + random.nextInt(12 * slide);
      int lateness = random.nextInt(3) * 7;
      var harness =
          Words.stampedInto(
              PseudoWindow.sliding(millis(size), millis(slide))
                  .withAllowedLateness(millis(lateness))
                  .<String, Stamped<String>, Long>aggregate(new SumInPlace()));
      // By key and window start: the sum of the first firing, and then each update.
      Map<String, Long> onTime = new TreeMap<>();
      Map<String, List<Long>> updates = new TreeMap<>();
      long watermark = -60;
      int late = 0;
      for (int record = 0; record < 60; record++) {
        watermark += random.nextInt(random.nextInt(15) == 0 ? 100 : 4);
        long time = watermark + 10 - random.nextInt(random.nextInt(4) == 0 ? 60 : 11);
        String key = "k" + random.nextInt(2);
        long value = random.nextInt(1_000_000);
        boolean used = false;
        for (long start = Math.floorDiv(time, slide) * slide; start + size > time; start -= slide) {
          if (start + size > watermark) {
            onTime.merge(key + "@" + start, value, Long::sum);
          } else if (start + size + lateness > watermark) {
            updates.computeIfAbsent(key + "@" + start, unused -> new ArrayList<>()).add(value);
          }
          used |= start + size + lateness > watermark;
        }
        late += used ? 0 : 1;
        harness.send(key, Words.stamped(String.valueOf(value), watermark), ofEpochMilli(time));
        if (random.nextInt(3) == 0) {
          harness.advanceWatermarkTo(ofEpochMilli(watermark));
          harness.restore(harness.snapshot());
        }
      }
      harness.endInput();

      Map<String, List<Long>> expected = new TreeMap<>();
      onTime.forEach((window, sum) -> expected.put(window, new ArrayList<>(List.of(sum))));
      updates.forEach(
          (window, values) -> {
            List<Long> firings = expected.computeIfAbsent(window, unused -> new ArrayList<>());
            values.forEach(
                value ->
                    firings.add(value + (firings.isEmpty() ? 0 : firings.get(firings.size() - 1))));
          });
      Map<String, List<Long>> actual = new TreeMap<>();
      for (WindowResult<String, Long> result : harness.takeResults()) {
        List<Long> firings =
            actual.computeIfAbsent(
                result.key() + "@" + result.start().getMillis(), unused -> new ArrayList<>());
        assertEquals("seed " + seed, firings.size(), result.revision());
        firings.add(result.value());
      }
      assertEquals("seed " + seed, expected, actual);
      assertEquals("seed " + seed, late, harness.takeLate().size());
      assertEquals("seed " + seed, 60 - late, harness.used());
      assertFalse("seed " + seed, harness.hasState());
    }
  }

  @Test
  public void theWorkFollowsRecordsPlusResultsAndNotTheirProduct() {
    var harness =
        Words.stampedInto(
            PseudoWindow.sliding(millis(720), millis(1))
                .<String, Stamped<String>, Long>aggregate(new SumInPlace()));
    STEPS.set(0);
    for (int time = 0; time < 2000; time++) {
      harness.send("a", Words.stamped("1", time), ofEpochMilli(time));
      harness.advanceWatermarkTo(ofEpochMilli(time));
    }
    harness.endInput();

    List<WindowResult<String, Long>> results = harness.takeResults();
    assertEquals(2000 + 719, results.size());
    assertEquals(2000 * 720, results.stream().mapToLong(WindowResult::value).sum());
    assertThat(STEPS.get(), lessThan(3L * (2000 + results.size())));
  }

  @Test
  public void countWindowsThatShareSumsEqualTheSumsOfAList() {
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      int slide = 1 + random.nextInt(3);
      int size = 16 * slide + random.nextInt(10);
      var harness =
          Words.stampedInto(
              PseudoWindow.count(size, slide)
                  .<String, Stamped<String>, Long>aggregate(new ExactSum()));
      List<Long> values = random.longs(200, 0, 1_000_000).boxed().toList();
      List<Long> expected = new ArrayList<>();
      for (int seen = 1; seen <= values.size(); seen++) {
        harness.send("a", Words.stamped(values.get(seen - 1).toString(), 0), ofEpochMilli(seen));
        if (seen % slide == 0) {
          expected.add(
              values.subList(Math.max(0, seen - size), seen).stream().reduce(0L, Long::sum));
        }
        if (random.nextInt(80) == 0) {
          harness.advanceWatermarkTo(ofEpochMilli(seen));
        }
      }
      harness.endInput();

      assertEquals(
          "seed " + seed,
          expected,
          harness.takeResults().stream().map(WindowResult::value).toList());
      assertEquals("seed " + seed, values.size() % slide, harness.takePending().size());
      assertEquals("seed " + seed, values.size() / slide * slide, harness.used());
    }
  }

  @Test
  public void theWorkOfCountWindowsDoesNotGrowWithTheirSize() {
    var harness =
        Words.stampedInto(
            PseudoWindow.count(500, 1).<String, Stamped<String>, Long>aggregate(new ExactSum()));
    STEPS.set(0);
    for (int time = 0; time < 2000; time++) {
      harness.send("a", Words.stamped("1", 0), ofEpochMilli(time));
    }
    harness.endInput();

    assertEquals(2000, harness.takeResults().size());
    assertThat(STEPS.get(), lessThan(4L * 2000));
  }
}
