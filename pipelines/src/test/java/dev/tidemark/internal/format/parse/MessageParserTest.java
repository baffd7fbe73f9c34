package dev.tidemark.internal.format.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Rows;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.Unreadable;
import java.util.Random;
import org.junit.Test;

public class MessageParserTest {
  private static String outcome(MessageParser parser, Frame frame) {
    try {
      return Rows.bytesOf(parser.parse(frame, 7, 0).event());
    } catch (Unreadable e) {
      return e.reason();
    }
  }

  @Test
  public void aMessageIsReadTheSameWhateverCameBefore() {
    Random random = new Random(1);
    for (int topic = 0; topic < 12; topic++) {
      Selection selection = Rows.selection(random);
      MessageParser parser = new MessageParser(ReadOptions.DETECT, selection);
      for (int message = 0; message < 500; message++) {
        Frame frame =
            new Frame(
                Rows.row(random, ",;\t|".charAt(topic % 4), Rows.DAMAGE).getBytes(ISO_8859_1),
                0,
                null);
        assertEquals(
            outcome(new MessageParser(ReadOptions.DETECT, selection), frame),
            outcome(parser, frame));
      }
    }
  }
}
