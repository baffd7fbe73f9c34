package dev.tidemark.internal.record.spelling;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Words;
import dev.tidemark.internal.record.spelling.Conventions.Decimal;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * Reads exact decimals as people write them: with thousands separators, currency signs or a decimal
 * comma.
 */
public final class NumberReader {
  private static final int LONGEST_SIMPLE = 18;

  private NumberReader() {}

  /**
   * With no convention known, a point is a decimal point and a comma must be unambiguous thousands.
   */
  public static BigDecimal read(String text, @Nullable Decimal decimal) {
    BigDecimal number = decimal == Decimal.COMMA ? null : simple(text);
    if (number == null) {
      number = spelt(text, decimal == null ? Decimal.POINT : decimal);
    }
    if (number != null
        && (decimal != null || text.indexOf(',') < 0 || spelt(text, Decimal.COMMA) == null)) {
      return number;
    }
    if (number != null
        || spelt(text, decimal == Decimal.COMMA ? Decimal.POINT : Decimal.COMMA) != null) {
      throw new Unreadable(
          Unreadable.quote(text)
              + (decimal == null
                  ? " depends on the decimal sign"
                  : " does not have this input's decimal sign")
              + "; say which it is with --decimal point|comma");
    }
    throw new Unreadable(Unreadable.quote(text) + " is not a number");
  }

  static void requireOneReading(String text) {
    if (text.contains(".")
        && spelt(text, Decimal.POINT) != null
        && spelt(text, Decimal.COMMA) != null) {
      throw new Unreadable(
          Unreadable.quote(text)
              + " depends on the decimal sign; say which it is with --decimal point|comma");
    }
  }

  private static @Nullable BigDecimal simple(String text) {
    byte[] bytes = text.getBytes(ISO_8859_1);
    return simple(bytes, 0, bytes.length);
  }

  /** A short number whose {@code toPlainString()} is this very text, or null. */
  static @Nullable BigDecimal plain(byte[] text, int from, int to) {
    if (from < to && to - from <= Long.BYTES && text[from] != '-') {
      return plainInWord(Words.last(text, from, to), to - from);
    }
    BigDecimal number = simple(text, from, to);
    if (number == null) {
      return null;
    }
    int first = number.signum() < 0 ? from + 1 : from;
    boolean startsWell =
        text[first] > '0' || (text[first] == '0' && (first + 1 == to || text[first + 1] == '.'));
    return startsWell && text[to - 1] != '.' ? number : null;
  }

  /**
   * The same without a sign, from {@link Words#last}, and with no branch that its digits decide.
   */
  private static @Nullable BigDecimal plainInWord(long word, int length) {
    int first = Long.BYTES - length;
    int point = Words.firstOf(Words.marks(word, (byte) '.'));
    long digits = word ^ (Words.repeated('0') << (first * Byte.SIZE));
    boolean leadingZero = (byte) (digits >>> (first * Byte.SIZE)) == 0;
    int whole = point - first;
    int scale = Math.max(0, Long.BYTES - 1 - point);
    if (point < Long.BYTES) {
      long before = (1L << (point * Byte.SIZE)) - 1;
      digits = ((digits & before) << Byte.SIZE) | (digits & (~before << Byte.SIZE));
    }
    boolean allDigits = ((digits | (digits + Words.repeated(0x76))) & Words.HIGH_BITS) == 0;
    if (!allDigits
        || whole == 0
        || point == Long.BYTES - 1
        || Math.min(whole - 1, leadingZero ? 1 : 0) > 0) {
      return null;
    }
    long pairs = (digits * 10 + (digits >>> 8)) & 0x00FF00FF00FF00FFL;
    long fours = (pairs * 100 + (pairs >>> 16)) & 0x0000FFFF0000FFFFL;
    return BigDecimal.valueOf((fours * 10_000 + (fours >>> 32)) & 0xFFFFFFFFL, scale);
  }

  private static @Nullable BigDecimal simple(byte[] text, int from, int to) {
    int first = from < to && text[from] == '-' ? from + 1 : from;
    if (first == to || to - from > LONGEST_SIMPLE) {
      return null;
    }
    long digits = 0;
    int point = to;
    for (int i = first; i < to; i++) {
      int digit = text[i] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
      } else if (text[i] == '.' && point == to) {
        point = i;
      } else {
        return null;
      }
    }
    if (point == first && to - first == 1) {
      return null;
    }
    return BigDecimal.valueOf(first == from ? digits : -digits, point == to ? 0 : to - point - 1);
  }

  /** The number under one convention, or null if it is none there. */
  public static @Nullable BigDecimal spelt(String text, Decimal decimal) {
    if (text.length() > Limits.NUMBER_LENGTH) {
      throw new Unreadable(
          "a number is longer than the limit of " + Limits.NUMBER_LENGTH + " characters");
    }
    return new SpeltNumber(text).read(decimal == Decimal.POINT ? '.' : ',');
  }
}
