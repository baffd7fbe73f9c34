package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.time.Times;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.Test;

public class RecordStamperTest {
  @Test
  public void aMessageThatReadsTwoWaysOrIsHugeIsRejectedInBrief() {
    RecordStamper stamper = Reading.messages();
    Batch batch = new Batch();
    stamper.take(new Frame("a;1;1.234".getBytes(UTF_8), 0, null), 0, batch);
    stamper.take(new Frame(new byte[900_000], 1, null), 0, batch);
    assertThat(batch.rejected().get(0).reason(), containsString("--decimal"));
    assertEquals(128 << 10, batch.rejected().get(1).raw().length());
  }

  @Test
  public void eachMessageIsReadByItsOwnLayoutAndKeepsItsTextAsJson() {
    RecordStamper stamper = Reading.messages();
    Batch batch = new Batch();
    for (String message :
        List.of(
            "a,1,2",
            "a,b|1|2",
            "\"é\"\"\\\u0001\";1;2",
            "{ \"k\": \"a b\", \"t\": 1, \"v\": 2 }",
            "é,1,2,")) {
      stamper.take(new Frame(message.getBytes(UTF_8), 0, null), 0, batch);
    }
    String rest = "\",\"t\":\"1\",\"v\":\"2\"}";
    assertEquals(
        List.of(
            "{\"k\":\"a" + rest,
            "{\"k\":\"a,b" + rest,
            "{\"k\":\"é\\\"\\\\\\u0001" + rest,
            "{\"k\":\"a b\",\"t\":1,\"v\":2}",
            "{\"k\":\"é" + rest),
        batch.events().stream().map(ParsedRecord::json).toList());
  }

  @Test
  public void aStreamThatOnlyTricklesIsRecognisedByItsFirstLines() throws IOException {
    AtomicInteger asked = new AtomicInteger();
    // Nothing is there when first asked, and one more line whenever it has been waited for.
    InputStream trickle =
        new ByteArrayInputStream("{\"k\":1,\"t\":1,\"v\":1}\n".repeat(30).getBytes(UTF_8)) {
          @Override
          public synchronized int available() {
            return asked.getAndIncrement() % 2;
          }

          @Override
          public synchronized int read(byte[] into, int from, int length) {
            return super.read(into, from, Math.min(length, 20));
          }
        };
    Input input =
        new PipeInput("trickle", trickle, Reading.spec(Reading.FIELDS, ReadOptions.DETECT, true));
    assertThat(asked.get(), lessThan(10));
    assertEquals(30, Reading.of(input).events().size());
  }

  @Test
  public void aStreamRejectsTimesBeyondTheClockPlusTheLimit() {
    InputSpec spec = Reading.spec(Reading.FIELDS, ReadOptions.DETECT, true);
    RecordStamper stamper =
        RecordStamper.ofStream(
            new RecordStamper.Origin("stream", "line"),
            new MessageParser(spec.format(), spec.selection()),
            spec,
            Times.START);
    Batch batch = new Batch();
    for (String time : List.of("3599.999", "3600.001", "3600")) {
      stamper.take(
          new Frame(("{\"k\":1,\"v\":1,\"t\":" + time + "}").getBytes(UTF_8), 1, null), 0, batch);
    }
    assertEquals(
        List.of(Times.START, 3_599_999L),
        batch.events().stream().map(event -> event.arrivalWatermark()).toList());
    assertEquals(1, batch.rejected().size());
    assertEquals(3_600_000, stamper.watermark());
  }
}
