package dev.tidemark.internal.shuffle;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.tidemark.internal.codec.ByteReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.junit.Test;

public class RunGathererTest {
  private final RunGatherer<String, String> gatherer =
      new RunGatherer<>(StringUtf8Coder.of(), StringUtf8Coder.of());

  /** Each run as its key and its number of records. */
  private List<String> drain() {
    List<String> runs = new ArrayList<>();
    gatherer.drain(
        (key, run) ->
            runs.add(
                new ByteReader(key.bytes()).text() + new ByteReader(run.toByteArray()).size()));
    return runs;
  }

  /** Returns how many were taken. */
  private int add(int records, int keys) {
    int taken = 0;
    for (int i = 0; i < records; i++) {
      taken += gatherer.add("k" + i % keys + ":", "", 0, 0) ? 1 : 0;
    }
    return taken;
  }

  @Test
  public void aLongRunIsCutIntoEqualOnes() {
    add(257, 2);
    assertEquals(List.of("k0:64", "k0:65", "k1:128"), drain());
    assertEquals(List.of(), drain());
  }

  @Test
  public void largeRecordsMakeShortRuns() {
    for (int i = 0; i < 7; i++) {
      gatherer.add("k", "x".repeat(10_000), 0, 0);
    }
    assertEquals(List.of("k3", "k3", "k1"), drain());
  }

  @Test
  public void aRecordThatCannotBeEncodedLeavesNoTrace() {
    add(1, 1);
    assertThrows(UncheckedIOException.class, () -> gatherer.add("other", null, 0, 0));
    add(1, 1);
    assertEquals(List.of("k0:2"), drain());
  }

  @Test
  public void shortRunsAreGivenUpForAWhile() {
    add(20_000, 5000);
    drain();
    for (int pause : List.of(20_000, 80_000, 260_000, 800_000, 2_420_000, 3_000_000)) {
      assertEquals(20_000, add(20_000, 5001));
      drain();
      assertEquals(0, add(pause, 1));
    }
    assertEquals(5, add(5, 1));
  }

  @Test
  public void largeKeysAndValuesBothFillIt() {
    gatherer.add("k".repeat(4_000_000), "", 0, 0);
    assertFalse(gatherer.isFull());
    gatherer.add("k", "v".repeat(4_000_000), 0, 0);
    assertTrue(gatherer.isFull());
    drain();
    assertFalse(gatherer.isFull());
  }
}
