package dev.tidemark.timeout;

import static dev.tidemark.testing.HarnessMatchers.hasNoState;
import static dev.tidemark.testing.HarnessMatchers.late;
import static dev.tidemark.testing.HarnessMatchers.timestamped;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.joda.time.Duration.millis;
import static org.joda.time.Instant.ofEpochMilli;
import static org.junit.Assert.assertEquals;

import dev.tidemark.testing.OneInputHarness;
import dev.tidemark.testing.Words;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.testing.TestStream;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TimestampedValue;
import org.junit.Test;

public class TimeoutCountTest {
  private static final TimeoutCount<String, String> TEN = TimeoutCount.of(millis(10));

  private static OneInputHarness<String, String, Burst<String>> fed(
      TimeoutCount<String, String> counter, long... times) {
    var harness = Words.into(counter);
    for (long time : times) {
      harness.send("a", "", ofEpochMilli(time));
    }
    return harness;
  }

  private static Burst<String> burst(long count, long first, long last) {
    return new Burst<>("a", count, ofEpochMilli(first), ofEpochMilli(last));
  }

  @Test
  public void aBurstComesWhenTheWatermarkIsPastItsLastRecordPlusTheTimeout() {
    var harness = fed(TEN, 5, 0);
    harness.advanceWatermarkTo(ofEpochMilli(15));
    assertThat(harness.takeResults(), empty());
    harness.advanceWatermarkTo(ofEpochMilli(16));
    assertThat(
        harness.takeTimestampedResults(), contains(timestamped(burst(2, 0, 5), ofEpochMilli(15))));
    assertThat(harness, hasNoState());
  }

  @Test
  public void recordsAtMostTheTimeoutApartAreOneBurstInAnyOrder() {
    var harness = fed(TEN, 20, 0, 31, 10);
    harness.endInput();
    assertThat(harness.takeResults(), contains(burst(3, 0, 20), burst(1, 31, 31)));
    assertEquals(4, harness.used());
  }

  @Test
  public void aRecordBehindTheWatermarkIsLateThoughItsBurstIsOpen() {
    var harness = fed(TEN, 0);
    harness.advanceWatermarkTo(ofEpochMilli(5));
    harness.send("a", "behind", ofEpochMilli(4));
    harness.send("a", "just", ofEpochMilli(5));
    harness.endInput();
    assertThat(harness.takeLate(), contains(late("a", "behind")));
    assertThat(harness.takeResults(), contains(burst(2, 0, 5)));
  }

  @Test
  public void aCumulativeCountRestartsAfterItsTimeToLive() {
    var harness = fed(TEN.cumulative().withTimeToLive(millis(50)), 0, 50, 101);
    harness.advanceWatermarkTo(ofEpochMilli(152));
    assertThat(
        harness.takeResults(), contains(burst(1, 0, 0), burst(2, 50, 50), burst(1, 101, 101)));
    assertThat(harness, hasNoState());
  }

  @Test
  public void noStoredCountIsTakenForTheTagOfASection() {
    var harness = fed(TEN.cumulative());
    for (int count = 1; count < 300; count++) {
      harness.send("a", "", ofEpochMilli(count * 100));
      harness.advanceWatermarkTo(ofEpochMilli(count * 100 + 50));
      assertThat(harness.takeResults(), contains(burst(count, count * 100, count * 100)));
    }
  }

  @Test
  public void inProcessingTimeTheClockEndsABurst() {
    var harness = fed(TEN.inProcessingTime(), 700, -3);
    harness.advanceClockTo(ofEpochMilli(10));
    assertThat(harness.takeResults(), empty());
    harness.advanceClockTo(ofEpochMilli(11));
    assertThat(harness.takeResults(), contains(burst(2, 0, 0)));
  }

  @Test
  public void thePlainDoFnCarriesAndForgetsACumulativeCountToo() {
    Pipeline pipeline = Pipeline.create();
    var stream = TestStream.create(KvCoder.of(Words.CODER, Words.CODER));
    for (long time : List.of(0L, 50L, 101L)) {
      stream =
          stream
              .addElements(TimestampedValue.of(KV.of("a", ""), ofEpochMilli(time)))
              .advanceWatermarkTo(ofEpochMilli(time + 20));
    }
    PAssert.that(
            pipeline
                .apply(stream.advanceWatermarkToInfinity())
                .apply(TEN.cumulative().withTimeToLive(millis(50)))
                .results())
        .containsInAnyOrder(burst(1, 0, 0), burst(2, 50, 50), burst(1, 101, 101));
    assertEquals(PipelineResult.State.DONE, pipeline.run().waitUntilFinish());
  }
}
