package dev.tidemark.internal.aggregate;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.io.Event;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.coders.Coder;
import org.joda.time.Instant;
import org.junit.Test;

public class AggregatesTest {
  private static Event event(long time, Object value) {
    return Event.of(
        "k",
        Instant.ofEpochMilli(time),
        Instant.EPOCH,
        "{\"v\":" + value + ",\"w\":\"w" + time + "\"}");
  }

  private static Aggregates of(String names) {
    return new Aggregates(Stream.of(names.split(",")).map(Aggregate::parse).toList());
  }

  /** In any order and any parts, each stored and restored. */
  private static List<String> compute(String names, List<Event> events, Random random) {
    Aggregates fn = of(names);
    Coder<FieldStats[]> coder = fn.getAccumulatorCoder(null, null);
    List<Event> shuffled = new ArrayList<>(events);
    Collections.shuffle(shuffled, random);
    List<FieldStats[]> parts =
        Stream.generate(fn::createAccumulator).limit(1 + random.nextInt(3)).toList();
    shuffled.forEach(event -> fn.addInput(parts.get(random.nextInt(parts.size())), event));
    FieldStats[] merged =
        fn.mergeAccumulators(
            parts.stream()
                .map(part -> ByteReader.decode(coder, ByteWriter.encode(coder, part)))
                .toList());
    Coder<List<Object>> output = fn.getDefaultOutputCoder(null, null);
    return ByteReader.decode(output, ByteWriter.encode(output, fn.extractOutput(merged))).stream()
        .map(
            value ->
                value instanceof BigDecimal number
                    ? number.stripTrailingZeros().toPlainString()
                    : value == null ? "null" : "'" + value + "'")
        .toList();
  }

  private static double percentile(long[] sorted, double fraction) {
    double rank = fraction * (sorted.length - 1);
    return sorted[(int) rank] + (sorted[(int) Math.ceil(rank)] - sorted[(int) rank]) * (rank % 1);
  }

  @Test
  public void agreeWithASortedList() {
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed);
      long[] values = random.longs(1 + random.nextInt(40), -20, 20).toArray();
      List<Event> events =
          IntStream.range(0, values.length).mapToObj(i -> event(i, values[i])).toList();
      long[] sorted = LongStream.of(values).sorted().toArray();
      List<String> got =
          compute(
              "last(w),count,sum(v),min(v),max(v),mean(v),distinct(v),first(v),last(v),median(v),p0(v),p99.9(v),p100(v)",
              events,
              random);
      assertEquals("'w" + (values.length - 1) + "'", got.get(0));
      long sum = LongStream.of(values).sum();
      assertArrayEquals(
          "seed " + seed,
          new double[] {
            values.length,
            sum,
            sorted[0],
            sorted[sorted.length - 1],
            (double) sum / values.length,
            LongStream.of(values).distinct().count(),
            values[0],
            values[values.length - 1],
            percentile(sorted, 0.5),
            sorted[0],
            percentile(sorted, 0.999),
            sorted[sorted.length - 1]
          },
          got.stream().skip(1).mapToDouble(Double::parseDouble).toArray(),
          1e-9);
    }
  }

  @Test
  public void percentilesAreExactUpToTheLimitAndThenCloseInEveryOrder() {
    Random random = new Random(1);
    for (int count : List.of(Percentiles.MOST_EXACT, Percentiles.MOST_EXACT + 1, 25_000)) {
      long[] sorted =
          random.longs(1_000_000, 900_000_000).distinct().limit(count).sorted().toArray();
      List<Event> events = LongStream.of(sorted).mapToObj(value -> event(0, value)).toList();
      List<String> got = compute("p1(v),p95(v)", events, random);
      assertEquals(got, compute("p1(v),p95(v)", events, random));
      double error = count > Percentiles.MOST_EXACT ? 0.0005 : 1e-12;
      assertEquals(1, Double.parseDouble(got.get(0)) / percentile(sorted, 0.01), error);
      assertEquals(1, Double.parseDouble(got.get(1)) / percentile(sorted, 0.95), error);
    }
  }

  @Test
  public void theValueBreaksATieAndKeepsItsType() {
    Random random = new Random(1);
    assertEquals(
        List.of("9", "10"),
        compute("first(v),last(v)", List.of(event(1, 10), event(1, 9)), random));
    assertEquals(List.of("'007'"), compute("first(v)", List.of(event(1, "\"007\"")), random));
    assertEquals(
        List.of("7", "7"), compute("first(v),max(v)", List.of(event(1, "\"007\"")), random));
  }

  @Test
  public void anEmptyWindowHasOnlyCountsAndSums() {
    assertEquals(
        List.of("0", "0", "0", "null", "null", "null", "null"),
        compute(
            "count,sum(v),distinct(v),min(v),mean(v),last(v),median(v)", List.of(), new Random(1)));
  }

  @Test
  public void names() {
    assertEquals(
        List.of("count", "sum_qty", "p99_9_a.b", "max_Price (USD)", "count_id"),
        Stream.of("count(*)", " SUM( qty ) ", "p99.9(a.b)", "max(Price (USD))", "count(id)")
            .map(text -> Aggregate.parse(text).label())
            .toList());
    for (String wrong : List.of("", "sum()", "sum(a", "p101(a)", "p(a)", "mode(a)")) {
      assertThrows(wrong, BadInput.class, () -> Aggregate.parse(wrong));
    }
  }
}
