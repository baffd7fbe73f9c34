package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.ValueReader;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.Test;

public class TiesTest {
  private static byte[] encoded(int nanos, String rank, String json) {
    byte[] bytes = json.getBytes(UTF_8);
    ParsedRecord record = new ParsedRecord(ParsedRecord.Shape.PLAIN, "k", 7, nanos, 0);
    record.setWhole(() -> bytes);
    record.setRank(rank);
    return ByteWriter.encode(ParsedRecord.coder(), record);
  }

  @Test
  public void ranksAreStoredAsEver() {
    assertEquals(
        List.of("1499887:", "2", "3500212", "4a"),
        Stream.of("-1.2", "0", "12.0", "a")
            .map(value -> Ties.rank(new Value.Text(value, false), ValueReader.DEFAULT))
            .toList());
    assertEquals(
        "ffffff7f" + "800001" + "3200" + "027b7d" + "016b070001",
        HexFormat.of().formatHex(encoded(1, "2", "{}")));
  }

  @Test
  public void ranksSortAsTheirNumbers() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      BigDecimal one = BigDecimal.valueOf(random.nextInt(-120, 120), random.nextInt(-2, 3));
      BigDecimal other = BigDecimal.valueOf(random.nextInt(-120, 120), random.nextInt(-2, 3));
      assertEquals(
          one + " " + other,
          one.compareTo(other),
          Integer.signum(
              Arrays.compareUnsigned(
                  encoded(0, Ties.rank(one), "{}"), encoded(0, Ties.rank(other), "{}"))));
    }
  }

  @Test
  public void aRankCountsAfterTheTimeAndBeforeTheContent() {
    List<byte[]> records = new ArrayList<>();
    for (int nanos : new int[] {0, 1, 999_999}) {
      String json = "{}" + " ".repeat(20);
      for (String value : List.of("-1e400", "9", "10", "a", "a\0", "a\1", "ab", "é")) {
        json = json.substring(0, json.length() - 1);
        String rank = Ties.rank(new Value.Text(value, false), ValueReader.DEFAULT);
        byte[] bytes = encoded(nanos, rank, json);
        assertEquals(nanos, RecordBytes.nanosOf(new ByteReader(bytes), 7));
        ParsedRecord back = new ByteReader(bytes).value(ParsedRecord.coder());
        assertEquals(List.of(nanos, rank, json), List.of(back.nanos(), back.rank(), back.json()));
        records.add(bytes);
      }
    }
    assertEquals(records, records.stream().sorted(Arrays::compareUnsigned).toList());
  }
}
