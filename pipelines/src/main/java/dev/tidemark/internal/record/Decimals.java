package dev.tidemark.internal.record;

import java.math.BigDecimal;

/** Shortcuts for decimals of an everyday size. */
public final class Decimals {
  private static final int MOST_DIGITS_OF_LONG = 18;

  private Decimals() {}

  /** Whether {@link #digits} and the scale, which is then not negative, say all of it. */
  public static boolean isShort(BigDecimal number) {
    return number.scale() >= 0 && number.precision() <= MOST_DIGITS_OF_LONG;
  }

  /** The unscaled value of a short decimal, without making a {@code BigInteger}. */
  public static long digits(BigDecimal number) {
    return number.scaleByPowerOfTen(number.scale()).longValue();
  }

  /** Plain digits without zeros at the end of a fraction. */
  public static String plain(BigDecimal number) {
    if (!isShort(number)) {
      return number.stripTrailingZeros().toPlainString();
    }
    long digits = digits(number);
    int scale = number.scale();
    for (; scale > 0 && digits % 10 == 0; scale--) {
      digits /= 10;
    }
    // Only toString has a fast way, and it uses an exponent for what is smaller than a millionth.
    BigDecimal stripped = BigDecimal.valueOf(digits, scale);
    return scale <= 6 ? stripped.toString() : stripped.toPlainString();
  }
}
