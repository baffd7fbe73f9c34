package dev.tidemark.internal.source;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.tidemark.internal.time.Times;
import org.junit.Test;

public class IdlenessTest {
  private final Idleness idleness = new Idleness(100, 0);

  @Test
  public void aTopicThatNeverHadARecordStaysAtMinusInfinity() {
    assertTrue(idleness.isIdle(0, 100));
    assertEquals(Times.START, idleness.follow(Times.START, 0, 5000));
  }

  @Test
  public void aSilentPartitionFollowsTheOthersAfterTheTimeout() {
    idleness.saw(7000, 10);
    idleness.saw(9000, 90);
    assertFalse(idleness.isIdle(0, 109));
    assertTrue(idleness.isIdle(0, 110));
    assertEquals(9000, idleness.follow(Times.START, 100, 110));
  }

  @Test
  public void aQuietTopicMovesOnAtTheClocksRateFromWhereItStood() {
    idleness.saw(7000, 10);
    assertEquals(7040, idleness.follow(7000, 50, 150));
    assertEquals(7090, idleness.follow(7040, 150, 200));
  }

  @Test
  public void silenceCountsAfreshWhenRecordsReturnOrAfterAnOutage() {
    idleness.saw(7000, 10);
    idleness.saw(900_000, 5000);
    assertFalse(idleness.isIdle(10, 5099));
    idleness.restart(8000);
    assertFalse(idleness.isIdle(10, 8099));
  }
}
