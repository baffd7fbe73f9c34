package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.ValueReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;

/**
 * Ranks for the records of one time. A rank is text with characters from 1 to 255, which sorts as
 * its value does: numbers by size, and after them other text by its code points.
 */
public final class Ties {
  static final String NONE = "";

  /** Makes every exponent within the limits on numbers positive, with four digits. */
  private static final int EXPONENT_BIAS = 5000;

  private Ties() {}

  public static String rank(BigDecimal number) {
    if (number.signum() == 0) {
      return "2";
    }
    BigDecimal size = number.abs().stripTrailingZeros();
    String digits =
        (EXPONENT_BIAS + size.precision() - size.scale()) + size.unscaledValue().toString();
    if (number.signum() > 0) {
      return "3" + digits;
    }
    StringBuilder reversed = new StringBuilder("1");
    digits.chars().forEach(digit -> reversed.append((char) ('0' + '9' - digit)));
    // It ends above every digit, so that -1 comes after -1.5.
    return reversed.append(':').toString();
  }

  public static String rank(Value value, ValueReader values) {
    try {
      return rank(values.number(value));
    } catch (Unreadable e) {
      String withoutZeros = value.text().replace("\1", "\1\2").replace("\0", "\1\1");
      return "4" + new String(withoutZeros.getBytes(UTF_8), ISO_8859_1);
    }
  }

  /** The zero at its end sorts a rank before the longer ones that start with it. */
  static void write(String rank, OutputStream out) throws IOException {
    out.write(rank.getBytes(ISO_8859_1));
    out.write(0);
  }

  static String read(InputStream in) throws IOException {
    StringBuilder rank = new StringBuilder();
    for (int next = in.read(); next > 0; next = in.read()) {
      rank.append((char) next);
    }
    return rank.toString();
  }
}
