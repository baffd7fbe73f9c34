package dev.tidemark.testing;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.tidemark.internal.block.BlockPlan;
import dev.tidemark.internal.block.Combiner;
import dev.tidemark.internal.block.Emitter;
import dev.tidemark.internal.block.KeyedInput;
import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.codec.TemplateCoder;
import dev.tidemark.internal.host.Outputs;
import dev.tidemark.internal.runner.CarriedTimes;
import dev.tidemark.internal.shard.Shard;
import dev.tidemark.internal.shuffle.Packer;
import dev.tidemark.internal.time.ArrivalWatermarkCoder;
import dev.tidemark.internal.time.Times;
import dev.tidemark.process.KeyedContext;
import dev.tidemark.process.KeyedFunction;
import dev.tidemark.process.ProcessKeyed;
import dev.tidemark.time.Stamped;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Instant;
import org.junit.Test;

/** A function cannot tell whether its records came in runs, or where the bundles ended. */
public class RecordRunsTest {
  private static final Coder<Stamped<String>> PLAIN = Stamped.coder(StringUtf8Coder.of());

  private record Sent(String key, String word, long time, long watermark) {
    Stamped<String> value() {
      return new Stamped<>(word, Instant.ofEpochMilli(watermark));
    }
  }

  /** Words share their first letter. The rest is written backwards, so it sorts differently. */
  private static final class SharingCoder extends AtomicCoder<Stamped<String>>
      implements TemplateCoder<Stamped<String>>, ArrivalWatermarkCoder<Stamped<String>> {
    private record Initial(String letter) implements Template<Stamped<String>> {
      @Override
      public int nanosOf(ByteReader in) {
        return 0;
      }

      @Override
      public void save(ByteWriter out) {
        out.text(letter);
      }

      @Override
      public boolean fits(Stamped<String> word) {
        return word.value().startsWith(letter);
      }

      @Override
      public void write(Stamped<String> word, long time, long watermark, ByteWriter out) {
        out.text(new StringBuilder(word.value().substring(1)).reverse().toString());
      }

      @Override
      public Stamped<String> read(ByteReader in, long time, long watermark) {
        return new Stamped<>(
            letter + new StringBuilder(in.text()).reverse(), Instant.ofEpochMilli(watermark));
      }
    }

    @Override
    public Template<Stamped<String>> templateOf(Stamped<String> word) {
      return word.value().startsWith("n") ? null : new Initial(word.value().substring(0, 1));
    }

    @Override
    public Template<Stamped<String>> readTemplate(ByteReader in) {
      return new Initial(in.text());
    }

    @Override
    public void encode(Stamped<String> word, OutputStream out) throws IOException {
      StringUtf8Coder.of().encode(word.value(), out);
      PLAIN.encode(word, out);
    }

    @Override
    public Stamped<String> decode(InputStream in) throws IOException {
      StringUtf8Coder.of().decode(in);
      return PLAIN.decode(in);
    }

    @Override
    public Instant arrivalWatermark(Stamped<String> word) {
      return word.arrivalWatermark();
    }
  }

  /** Some words set a timer at the next thousand, some delete it, and some set one in the past. */
  private static final class Witness implements KeyedFunction<String, Stamped<String>, String> {
    @Override
    public void process(Stamped<String> word, KeyedContext<String, String> context) {
      long time = context.timestamp().getMillis();
      tell(word.value() + " at " + time + " from " + word.arrivalWatermark().getMillis(), context);
      Instant next = Instant.ofEpochMilli(time / 1000 * 1000 + 1000);
      if (word.value().endsWith("0")) {
        context.timers().registerEventTimer(next);
      } else if (word.value().endsWith("1")) {
        context.timers().deleteEventTimer(next);
      } else if (word.value().endsWith("2")) {
        context.timers().registerProcessingTimer(Instant.ofEpochMilli(-1));
      } else if (word.value().endsWith("33")) {
        context.timers().registerEventTimer(Instant.ofEpochMilli(time - 2000));
      }
    }

    @Override
    public void onProcessingTimer(Instant time, KeyedContext<String, String> context) {
      tell("timer of the clock", context);
    }

    @Override
    public void onEventTimer(Instant time, KeyedContext<String, String> context) {
      tell("timer " + time.getMillis(), context);
    }

    private static void tell(String what, KeyedContext<String, String> context) {
      context.output(context.key() + ":" + what + " under " + context.watermark().getMillis());
    }
  }

  /** A block's two steps, with the bundles and the runner's watermark in the test's hands. */
  private static final class Steps implements Emitter {
    final Map<String, List<String>> seenByKey = new TreeMap<>();
    final Map<Integer, ShardInMemory> shards = new TreeMap<>();
    final BlockPlan<String> plan;
    final Packer<String, Stamped<String>> packer;
    long watermark = Times.START;
    long used;

    @SuppressWarnings("unchecked")
    Steps(boolean ordered, boolean inRuns) {
      BlockGraph graph = new BlockGraph();
      var function = ProcessKeyed.of(new Witness());
      plan =
          graph
              .<String>blockOf(
                  graph
                      .input(KvCoder.of(StringUtf8Coder.of(), new SharingCoder()))
                      .apply(ordered ? function.inEventTimeOrder() : function))
              .plan();

      assertTrue(plan.takesRuns(plan.inputs().get(0)));
      KeyedInput<String, Stamped<String>> input =
          (KeyedInput<String, Stamped<String>>) plan.inputs().get(0);
      packer = new Packer<>(plan, inRuns ? input : oneByOne(input));
    }

    /** An input with a combiner has no runs, even if that combines nothing. */
    private static <K, V> KeyedInput<K, V> oneByOne(KeyedInput<K, V> input) {
      return new KeyedInput<>(
          input.index(),
          input.keyCoder(),
          input.valueCoder(),
          input.lateTag(),
          input.lateness(),
          input.arrivalWatermark(),
          input.told(),
          () ->
              new Combiner<>() {
                @Override
                public int add(V value, long time, long arrivalWatermark) {
                  return -1;
                }

                @Override
                public void drain(ByteWriter scratch, Consumer<ByteWriter> out) {}
              },
          input.lateCheck(),
          false);
    }

    @Override
    @SuppressWarnings("unchecked")
    public <T> void emit(TupleTag<T> tag, T value, long time, long arrivalWatermark) {
      if (tag.equals(Packer.PACKED)) {
        KV<Integer, byte[]> pack = (KV<Integer, byte[]>) value;
        call(shards.computeIfAbsent(pack.getKey(), ShardInMemory::new))
            .receive(pack.getValue(), time);
      } else if (tag.equals(Outputs.USED)) {
        used += (Long) value;
      } else {
        String[] parts = ((String) value).split(":");
        seenByKey.computeIfAbsent(parts[0], key -> new ArrayList<>()).add(parts[1]);
      }
    }

    Shard<String> call(ShardInMemory shard) {
      return new Shard<>(plan, shard.handles(watermark, 0, null), this);
    }

    void endBundle(long newWatermark) {
      packer.finishBundle(this);
      watermark = Math.max(watermark, newWatermark);
      for (ShardInMemory shard : shards.values()) {
        while (Times.hasPassed(shard.dueAt, watermark)) {
          long firedAt = shard.dueAt;
          shard.dueAt = Times.NEVER;
          call(shard).onDue(firedAt);
        }
      }
    }
  }

  /** With two partitions, the second trails the first by this much. */
  private static List<Sent> stream(Random random, int records, int keys, int trail) {
    List<Sent> stream = new ArrayList<>();
    int perMilli = 1 + random.nextInt(3) * 20;
    for (int i = 0; i < records; i++) {
      long watermark = 1000 + i * 5L / perMilli - (random.nextBoolean() ? trail : 0);
      String word = "aaaaabn".charAt(random.nextInt(7)) + "" + (10 + random.nextInt(90));
      stream.add(
          new Sent("k" + random.nextInt(keys), word, watermark + random.nextInt(60), watermark));
    }
    return stream;
  }

  /** Both get the same bundles and watermarks, and must have seen the same after each. */
  private static Steps compare(
      List<Sent> stream, boolean ordered, int trail, int meanBundle, Random random) {
    List<Steps> both = List.of(new Steps(ordered, false), new Steps(ordered, true));
    for (Sent sent : stream) {
      both.forEach(
          steps ->
              steps.packer.add(
                  sent.key, sent.value(), sent.time, sent.time, CarriedTimes.NONE, steps));
      if (random.nextInt(meanBundle) == 0) {
        long watermark = sent.watermark - trail - random.nextInt(1500);
        both.forEach(steps -> steps.endBundle(watermark));
        assertEquals(both.get(0).seenByKey, both.get(1).seenByKey);
      }
    }
    both.forEach(steps -> steps.endBundle(Times.END + 1));
    assertEquals(both.get(0).seenByKey, both.get(1).seenByKey);
    assertEquals(stream.size(), both.get(1).used);
    assertTrue(both.get(1).shards.values().stream().allMatch(ShardInMemory::isEmpty));
    return both.get(1);
  }

  @Test
  public void inArrivalOrder() {
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed);
      int trail = seed % 2 * 300;
      compare(stream(random, 4000, 1 + seed % 3, trail), false, trail, 10 + seed * 15, random);
    }
  }

  @Test
  public void inEventTimeOrderWithTiesBrokenByTheCodersBytes() {
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed);
      int trail = seed % 2 * 300;
      List<Sent> stream = stream(random, 4000, 1 + seed % 3, trail);
      Steps steps = compare(stream, true, trail, 10 + seed * 15, random);
      assertEquals(
          stream.stream()
              .filter(sent -> sent.key.equals("k0"))
              .sorted(Comparator.comparingLong(Sent::time).thenComparing(Sent::word))
              .map(sent -> sent.word + " at " + sent.time)
              .toList(),
          steps.seenByKey.get("k0").stream()
              .filter(seen -> !seen.startsWith("timer"))
              .map(seen -> seen.substring(0, seen.indexOf(" from")))
              .toList());
    }
  }

  @Test
  public void whenRunsAreGivenUpHalfway() {
    for (boolean ordered : List.of(false, true)) {
      Random random = new Random(1);
      List<Sent> stream = stream(random, 30_000, 20_000, 0);
      stream.replaceAll(
          sent ->
              random.nextBoolean() ? sent : new Sent("hot", sent.word, sent.time, sent.watermark));
      compare(stream, ordered, 0, 2000, random);
    }
  }
}
