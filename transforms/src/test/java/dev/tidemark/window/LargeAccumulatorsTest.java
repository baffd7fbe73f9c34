package dev.tidemark.window;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNull;

import dev.tidemark.internal.perkey.SortedState.Change;
import dev.tidemark.internal.perkey.SortedState.Head;
import dev.tidemark.internal.window.Aggregation;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderRegistry;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.ReadableState;
import org.apache.beam.sdk.state.ReadableStates;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TimestampedValue;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.Test;

public class LargeAccumulatorsTest {
  private static final AtomicLong WORDS_ENCODED = new AtomicLong();

  private static final class CountingCoder extends AtomicCoder<Set<String>> {
    private static final Coder<List<String>> LIST = ListCoder.of(StringUtf8Coder.of());

    @Override
    public void encode(Set<String> words, OutputStream out) throws IOException {
      WORDS_ENCODED.addAndGet(words.size());
      LIST.encode(List.copyOf(words), out);
    }

    @Override
    public Set<String> decode(InputStream in) throws IOException {
      return new LinkedHashSet<>(LIST.decode(in));
    }
  }

  /** Counts distinct words, and keeps them in the order in which they first came. */
  private static final class Distinct extends Combine.CombineFn<String, Set<String>, Integer> {
    @Override
    public Set<String> createAccumulator() {
      return new LinkedHashSet<>();
    }

    @Override
    public Set<String> addInput(Set<String> words, String word) {
      words.add(word);
      return words;
    }

    @Override
    public Set<String> mergeAccumulators(Iterable<Set<String>> all) {
      Set<String> merged = createAccumulator();
      all.forEach(merged::addAll);
      return merged;
    }

    @Override
    public Integer extractOutput(Set<String> words) {
      return words.size();
    }

    @Override
    public Coder<Set<String>> getAccumulatorCoder(CoderRegistry registry, Coder<String> words) {
      return new CountingCoder();
    }
  }

  private Head<KV<Long, byte[]>> head;
  private final List<Change<KV<Long, byte[]>>> bag = new ArrayList<>();
  private int piecesWritten;
  private final Map<Long, Set<String>> open = new HashMap<>();

  private LargeAccumulators<String, Set<String>> call() {
    return new LargeAccumulators<>(
        new Aggregation<>(new Distinct(), StringUtf8Coder.of(), new CountingCoder()),
        new StoredHead(),
        new Bag());
  }

  private static String word(int number) {
    return number + "x".repeat(500);
  }

  private void add(long window, String word) {
    var large = call();
    open.put(window, large.plus(window, open.get(window), word));
    large.save();
  }

  private Collection<String> fire(long window) {
    var large = call();
    Set<String> all = large.take(window, open.remove(window));
    large.save();
    return List.copyOf(all);
  }

  @Test
  public void eachWindowGetsItsValuesInOrderAndNothingIsLeft() {
    Random random = new Random(1);
    Map<Long, Set<String>> model = new HashMap<>();
    for (int step = 0; step < 20_000 || !model.isEmpty(); step++) {
      long window = random.nextInt(4);
      if (step < 20_000 && random.nextInt(200) > 0) {
        String word = word(random.nextInt(300));
        add(window, word);
        model.computeIfAbsent(window, end -> new LinkedHashSet<>()).add(word);
      } else if (model.containsKey(window)) {
        assertEquals(List.copyOf(model.remove(window)), fire(window));
      }
    }
    assertEquals(List.of(), bag);
    assertNull(head);
  }

  private long wordsEncodedFor(int words) {
    WORDS_ENCODED.set(0);
    IntStream.range(0, words).forEach(number -> add(1, word(number)));
    assertEquals(words, fire(1).size());
    return WORDS_ENCODED.get();
  }

  @Test
  public void tenTimesTheValuesCostAboutTenTimesAsMuch() {
    assertThat(wordsEncodedFor(20_000), lessThan(12 * wordsEncodedFor(2000)));
  }

  @Test
  public void firingOneOfManyWindowsDoesNotRewriteTheOthers() {
    IntStream.range(0, 300 * 20).forEach(i -> add(i / 20, word(i)));
    piecesWritten = 0;
    IntStream.range(0, 300).forEach(window -> assertEquals(20, fire(window).size()));
    assertThat(piecesWritten, lessThan(3 * 300));
  }

  @Test
  public void valuesThatRepeatDoNotPileUp() {
    for (int i = 0; i < 5000; i++) {
      add(1, word(i % 100));
      var pieces = head == null ? bag : head.values();
      assertThat(
          pieces.stream().mapToInt(piece -> piece.value().getValue().length).sum(),
          lessThan(2 * 100 * 510));
      assertEquals(List.of(), bag);
    }
  }

  @Test
  public void oneThatIsLargeFromTheStartStays() {
    IntStream.range(0, 3).forEach(unused -> add(1, "x".repeat(20_000)));
    assertNull(head);
  }

  @Test
  public void theWindowsOfThePlainDoFnGetWhatWasSetAside() {
    Pipeline pipeline = Pipeline.create();
    var words =
        pipeline.apply(
            Create.timestamped(
                IntStream.range(0, 150)
                    .mapToObj(
                        i ->
                            TimestampedValue.of(
                                KV.of("a", word(i)), Instant.ofEpochMilli(i % 3 * 5)))
                    .toList()));
    Instant ten = Instant.ofEpochMilli(10);
    PAssert.that(
            words
                .apply(PseudoWindow.tumbling(Duration.millis(10)).aggregate(new Distinct()))
                .results())
        .containsInAnyOrder(
            new WindowResult<>("a", Instant.EPOCH, ten, 0, 100),
            new WindowResult<>("a", ten, Instant.ofEpochMilli(20), 0, 50));
    assertEquals(PipelineResult.State.DONE, pipeline.run().waitUntilFinish());
  }

  private final class Bag implements BagState<Change<KV<Long, byte[]>>> {
    @Override
    public Iterable<Change<KV<Long, byte[]>>> read() {
      return List.copyOf(bag);
    }

    @Override
    public BagState<Change<KV<Long, byte[]>>> readLater() {
      return this;
    }

    @Override
    public void add(Change<KV<Long, byte[]>> piece) {
      bag.add(piece);
      piecesWritten++;
    }

    @Override
    public ReadableState<Boolean> isEmpty() {
      return ReadableStates.immediate(bag.isEmpty());
    }

    @Override
    public void clear() {
      bag.clear();
    }
  }

  private final class StoredHead implements ValueState<Head<KV<Long, byte[]>>> {
    @Override
    public void write(Head<KV<Long, byte[]>> value) {
      head = value;
    }

    @Override
    public Head<KV<Long, byte[]>> read() {
      return head;
    }

    @Override
    public ValueState<Head<KV<Long, byte[]>>> readLater() {
      return this;
    }

    @Override
    public void clear() {
      head = null;
    }
  }
}
