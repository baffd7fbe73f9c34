package dev.tidemark.model;

import java.util.Locale;

/**
 * A generated record. Its JSON has a fixed length, so that the order of the text is the order by
 * content.
 *
 * @param side 0 for left or START, 1 for right or END
 * @param fate 'y' for a good record, 'n' for one to filter out, 'x' for one that cannot be read
 */
public record Rec(int side, int partition, String key, long time, int cents, char fate) {
  public String json() {
    return String.format(
        Locale.ROOT,
        "{\"v\":\"%s\",\"k\":\"%s\",\"t\":\"%+09d\",\"isStart\":\"%d\",\"w\":\"%s\"}",
        String.format(Locale.ROOT, "%+06.2f", cents / 100.0),
        fate == 'x' ? "" : key,
        time,
        1 - side,
        fate == 'n' ? "n" : "y");
  }
}
