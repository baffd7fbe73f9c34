package dev.tidemark.internal.inspect;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import java.util.stream.LongStream;
import org.junit.Test;

public class SketchesTest {
  @Test
  public void aBoundIsEnoughAndWithinOnePercentOfTheLeast() {
    Lags lags = new Lags();
    LongStream.rangeClosed(1, 100_000).forEach(lag -> lags.add(lag * 37));
    assertThat(lags.boundKeeping(990), greaterThan(99_000L * 37 - 1));
    assertThat(lags.boundKeeping(990), lessThan(99_990L * 37));
    assertEquals(3_700_000, lags.boundKeeping(1000));
  }

  @Test
  public void aHotKeyIsFoundAmongAMillion() {
    KeyCounts keys = new KeyCounts();
    for (int i = 0; i < 1_000_000; i++) {
      keys.add(i % 100 == 0 ? "hot" : "k" + i);
    }
    assertFalse(keys.isExact());
    assertEquals("hot", keys.hottest().get(0).getKey());
    assertEquals(990_001, keys.distinct(), 50_000);
  }
}
