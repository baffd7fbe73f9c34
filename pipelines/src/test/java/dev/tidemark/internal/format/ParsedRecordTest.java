package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.parse.MessageParser;
import java.math.BigDecimal;
import java.util.List;
import org.apache.beam.sdk.util.CoderUtils;
import org.junit.Test;

public class ParsedRecordTest {
  @Test
  public void aValueComesBackAsItWasTypedFromEitherKindOfStream() throws Exception {
    Selection selection =
        new Selection(
            List.of(Selection.Field.of("--key", "k")),
            Selection.Field.of("--time", "t"),
            Selection.Field.of("--value", "v"),
            true,
            null,
            List.of(),
            List.of("k", "t", "v"));
    MessageParser parser = new MessageParser(ReadOptions.DETECT, selection);
    for (String value :
        List.of("0", "1.50", "-2", "007", ".5", "1e3", "9".repeat(18), "9".repeat(19))) {
      String row = "\u00e9,1969-12-31T23:59:59Z," + value;
      ParsedRecord record = parser.parse(new Frame(row.getBytes(UTF_8), 0, null), -5, 0).event();
      byte[] bytes = ByteWriter.encode(ParsedRecord.coder(), record);

      assertArrayEquals(bytes, CoderUtils.encodeToByteArray(ParsedRecord.coder(), record));
      for (ParsedRecord copy :
          List.of(
              ByteReader.decode(ParsedRecord.coder(), bytes),
              CoderUtils.decodeFromByteArray(ParsedRecord.coder(), bytes))) {
        assertEquals(record, copy);
        assertEquals(value, copy.text());
        assertEquals(new BigDecimal(value), copy.number());
        assertEquals(
            "{\"k\":\"\u00e9\",\"t\":\"1969-12-31T23:59:59Z\",\"v\":\"" + value + "\"}",
            copy.json());
      }
    }
  }
}
