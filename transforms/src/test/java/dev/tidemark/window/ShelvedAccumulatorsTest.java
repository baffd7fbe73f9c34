package dev.tidemark.window;

import static dev.tidemark.testing.HarnessMatchers.hasNoState;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;
import static org.joda.time.Duration.millis;
import static org.joda.time.Instant.ofEpochMilli;
import static org.junit.Assert.assertEquals;

import dev.tidemark.testing.OneInputHarness;
import dev.tidemark.testing.Words;
import java.util.List;
import org.junit.Test;

/** Accumulators that outgrow their cell, on the sharded path. */
public class ShelvedAccumulatorsTest {
  private OneInputHarness<String, String, WindowResult<String, Integer>> harness;
  private int sent;

  private void start(PseudoWindow<? super String> window) {
    harness = Words.into(window.<String, String, Integer>aggregate(new DistinctWords()));
  }

  /** Each word is new, and the key is stored after each. */
  private void send(int words, long time) {
    for (int i = 0; i < words; i++) {
      harness.send("a", DistinctWords.word(sent++), ofEpochMilli(time));
    }
    harness.restore(harness.snapshot());
  }

  private List<Integer> finish() {
    harness.endInput();
    assertThat(harness, hasNoState());
    assertEquals(sent, harness.used());
    return harness.takeResults().stream().map(WindowResult::value).toList();
  }

  private long wordsEncodedFor(int words) {
    start(PseudoWindow.tumbling(millis(10)));
    sent = 0;
    DistinctWords.ENCODED.set(0);
    send(words, 0);
    assertEquals(List.of(words), finish());
    return DistinctWords.ENCODED.get();
  }

  @Test
  public void tenTimesTheValuesCostLittleMoreThanTenTimesAsMuch() {
    assertThat(wordsEncodedFor(3000), lessThan(14 * wordsEncodedFor(300)));
  }

  @Test
  public void sessionsThatMergeBringTheirPieces() {
    start(PseudoWindow.session(millis(10)));
    send(70, 0);
    send(110, 20);
    send(40, 50);
    send(1, 10);
    assertEquals(List.of(181, 40), finish());
  }

  @Test
  public void eachUpdateSeesEveryPieceOnce() {
    start(PseudoWindow.tumbling(millis(10)).withAllowedLateness(millis(10)));
    send(100, 0);
    harness.advanceWatermarkTo(ofEpochMilli(10));
    send(2, 0);
    assertEquals(List.of(100, 101, 102), finish());
  }
}
