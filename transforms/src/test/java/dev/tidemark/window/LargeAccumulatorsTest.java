package dev.tidemark.window;

import static dev.tidemark.window.DistinctWords.word;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNull;

import dev.tidemark.internal.perkey.SortedState.Change;
import dev.tidemark.internal.perkey.SortedState.Head;
import dev.tidemark.internal.window.Aggregation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.ReadableState;
import org.apache.beam.sdk.state.ReadableStates;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TimestampedValue;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.Test;

public class LargeAccumulatorsTest {
  private Head<KV<Long, byte[]>> head;
  private final List<Change<KV<Long, byte[]>>> bag = new ArrayList<>();
  private int piecesWritten;
  private final Map<Long, Set<String>> open = new HashMap<>();

  private LargeAccumulators<String, Set<String>> call() {
    return new LargeAccumulators<>(
        new Aggregation<>(new DistinctWords(), StringUtf8Coder.of(), DistinctWords.CODER),
        new StoredHead(),
        new Bag());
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
    DistinctWords.ENCODED.set(0);
    IntStream.range(0, words).forEach(number -> add(1, word(number)));
    assertEquals(words, fire(1).size());
    return DistinctWords.ENCODED.get();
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
                .apply(PseudoWindow.tumbling(Duration.millis(10)).aggregate(new DistinctWords()))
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
