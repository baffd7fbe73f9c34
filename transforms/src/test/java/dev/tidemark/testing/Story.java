package dev.tidemark.testing;

import dev.tidemark.internal.time.Times;
import dev.tidemark.join.Pair;
import dev.tidemark.time.Late;
import dev.tidemark.time.Leftover;
import dev.tidemark.window.WindowResult;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.testing.TestStream;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.joda.time.Instant;

/**
 * Drives a block through a {@link TestStream}, and lists each output with the step that caused it.
 * Times are milliseconds, and the clock starts at 0.
 */
public final class Story<V> {
  private static final String STEP = "\0step:";
  private static final Map<String, List<String>> LOGS = new ConcurrentHashMap<>();
  private final String id = UUID.randomUUID().toString();
  private final Coder<V> coder;
  private final V filler;
  private TestStream.Builder<KV<String, V>> stream;

  private Story(Coder<V> coder, V filler) {
    this.coder = coder;
    this.filler = filler;
    stream =
        TestStream.create(KvCoder.of(StringUtf8Coder.of(), coder))
            .advanceProcessingTime(Duration.millis(-Times.START));
  }

  public static Story<Long> ofNumbers() {
    return new Story<>(VarLongCoder.of(), 0L);
  }

  public static Story<String> ofWords() {
    return new Story<>(StringUtf8Coder.of(), "");
  }

  public Story<V> send(String key, long time, V value) {
    return step("send " + time).add(key, time, value);
  }

  public Story<V> watermark(long time) {
    step("watermark " + time);
    stream = stream.advanceWatermarkTo(Instant.ofEpochMilli(time));
    return this;
  }

  public Story<V> advance(long millis) {
    step("clock +" + millis);
    stream = stream.advanceProcessingTime(Duration.millis(millis));
    return this;
  }

  private Story<V> step(String name) {
    return add(STEP + name, 0, filler);
  }

  private Story<V> add(String key, long time, V value) {
    stream = stream.addElements(TimestampedValue.of(KV.of(key, value), Instant.ofEpochMilli(time)));
    return this;
  }

  /** Returns lines of the form {@code step: output}, sorted within each step. */
  public List<String> run(Function<PCollection<KV<String, V>>, List<PCollection<?>>> block) {
    String log = id;
    LOGS.put(log, Collections.synchronizedList(new ArrayList<>()));
    Pipeline pipeline = Pipeline.create();
    PCollection<KV<String, V>> records =
        pipeline
            .apply(step("end").stream.advanceWatermarkToInfinity())
            .apply(
                "Steps",
                Filter.by(
                    record ->
                        !record.getKey().startsWith(STEP) || !LOGS.get(log).add(record.getKey())))
            .setCoder(KvCoder.of(StringUtf8Coder.of(), coder));
    int outputs = 0;
    for (PCollection<?> output : block.apply(records)) {
      output.apply(
          "Log" + outputs++,
          MapElements.into(TypeDescriptors.booleans())
              .via((Object value) -> LOGS.get(log).add(describe(value))));
    }
    pipeline.run().waitUntilFinish();

    List<String> lines = new ArrayList<>();
    String step = "";
    int first = 0;
    for (String entry : LOGS.remove(log)) {
      if (entry.startsWith(STEP)) {
        step = entry.substring(STEP.length());
        first = lines.size();
      } else {
        lines.add(step + ": " + entry);
        Collections.sort(lines.subList(first, lines.size()));
      }
    }
    return lines;
  }

  /** One side of a two-input block: the words that start with a prefix. */
  public static PCollection<KV<String, String>> starting(
      String prefix, PCollection<KV<String, String>> words) {
    return words.apply("Starting " + prefix, Filter.by(word -> word.getValue().startsWith(prefix)));
  }

  private static String describe(Object value) {
    if (value instanceof WindowResult<?, ?> result) {
      String span =
          result.start().getMillis() == Times.START
              ? ""
              : " [" + result.start().getMillis() + "," + result.end().getMillis() + ")";
      return result.key() + span + " r" + result.revision() + " = " + result.value();
    }
    if (value instanceof Late<?, ?> late) {
      return "late " + late.value() + " behind " + late.watermark().getMillis();
    }
    if (value instanceof Leftover<?, ?> left) {
      return "left over " + left.value();
    }
    if (value instanceof Pair<?, ?, ?> pair) {
      return pair.left() + "+" + pair.right();
    }
    return value instanceof KV<?, ?> entry
        ? entry.getKey() + " = " + entry.getValue()
        : value.toString();
  }
}
