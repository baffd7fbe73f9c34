package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tidemark.internal.codec.ByteWriter;
import java.util.List;
import java.util.Random;

/** Random rows of {@code k,t,v}, some of them damaged. */
public final class Rows {
  public static final String DAMAGE = " \t\"'\\,;|\r\n#{-+.0Z\u0001\u007f\u00e9";

  private Rows() {}

  public static String row(Random random, char delimiter, String damage) {
    String time =
        java.time.Instant.ofEpochMilli(random.nextInt(200_000) * 1000L + random.nextInt(2) * 123)
            .toString();
    StringBuilder row =
        new StringBuilder("a key's long name".substring(random.nextInt(17)).strip())
            .append(delimiter)
            .append(random.nextInt(4) > 0 ? time : time.replace('T', ' ').replace("Z", ""))
            .append(delimiter)
            .append(random.nextInt(20) == 0 ? random.nextLong() : random.nextInt(200))
            .append(random.nextBoolean() ? "" : "." + random.nextInt(100));
    while (random.nextInt(3) == 0 && !row.isEmpty()) {
      int at = random.nextInt(row.length());
      String other =
          random.nextInt(5) == 0 ? "" : "" + damage.charAt(random.nextInt(damage.length()));
      row.replace(at, at + random.nextInt(2), other);
    }
    return row.toString();
  }

  public static Selection selection(Random random) {
    String value = List.of("", "v", "v", "k").get(random.nextInt(4));
    return new Selection(
        List.of(Selection.Field.of("key", random.nextInt(5) > 0 ? "k" : "v")),
        Selection.Field.of("time", "t"),
        value.isEmpty() ? null : Selection.Field.of("value", value),
        value.equals("v") && random.nextInt(4) > 0,
        null,
        List.of(),
        List.of("k", "t", "v"),
        random.nextBoolean()
            ? List.of()
            : List.of(new Selection.Further("v", random.nextBoolean(), false)),
        null,
        random.nextBoolean());
  }

  public static String bytesOf(ParsedRecord record) {
    return new String(ByteWriter.encode(ParsedRecord.coder(), record), ISO_8859_1);
  }
}
