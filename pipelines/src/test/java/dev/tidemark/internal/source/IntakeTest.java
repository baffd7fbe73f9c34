package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.MessageParser;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.time.Times;
import java.util.List;
import org.junit.Test;

public class IntakeTest {
  @Test
  public void aStreamRejectsTimesBeyondTheClockPlusTheLimit() {
    InputSpec spec = Reading.spec(Reading.FIELDS, ReadOptions.DETECT, true);
    Intake intake =
        Intake.ofStream(
            new Intake.Origin("stream", "line"),
            new MessageParser(spec.format(), spec.selection()),
            spec,
            Times.START);
    Batch batch = new Batch();
    for (String time : List.of("3599.999", "3600.001", "3600")) {
      intake.take(
          new Frame(("{\"k\":1,\"v\":1,\"t\":" + time + "}").getBytes(UTF_8), 1, null), 0, batch);
    }
    assertEquals(
        List.of(Times.START, 3_599_999L),
        batch.events().stream().map(event -> event.arrivalWatermark().getMillis()).toList());
    assertEquals(1, batch.rejected().size());
    assertEquals(3_600_000, intake.watermark());
  }
}
