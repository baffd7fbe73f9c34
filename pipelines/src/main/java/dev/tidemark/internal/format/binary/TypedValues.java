package dev.tidemark.internal.format.binary;

import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.UUID;
import java.util.concurrent.TimeUnit;

/** The values that Parquet's and Avro's types stand for. */
final class TypedValues {
  private static final int MOST_DECIMALS = 6;
  private static final int SURELY_SHORT = Limits.RECORD_BYTES / 64;

  private TypedValues() {}

  /**
   * Throws {@link Unreadable} for a record whose JSON is too long, given no more than its length.
   */
  static Value.Struct withinLimit(Value.Struct record, int leastLength) {
    if (leastLength > SURELY_SHORT && record.json().length > Limits.RECORD_BYTES) {
      throw new Unreadable(Limits.RECORD_TOO_LONG);
    }
    return record;
  }

  /** {@code --zone} applies to a local one. */
  static Value timestamp(long sinceEpoch, TimeUnit unit, boolean utc) {
    long perSecond = unit.convert(1, TimeUnit.SECONDS);
    return new Value.Timestamp(
        Math.floorDiv(sinceEpoch, perSecond),
        (int) unit.toNanos(Math.floorMod(sinceEpoch, perSecond)),
        !utc,
        null);
  }

  static Value date(int days) {
    return text(LocalDate.ofEpochDay(days).toString());
  }

  static Value timeOfDay(long sinceMidnight, TimeUnit unit) {
    try {
      return text(
          DateTimeFormatter.ISO_LOCAL_TIME.format(
              LocalTime.ofNanoOfDay(unit.toNanos(sinceMidnight))));
    } catch (DateTimeException e) {
      return whole(sinceMidnight);
    }
  }

  static Value whole(long number) {
    return decimal(BigDecimal.valueOf(number));
  }

  static Value decimal(byte[] unscaled, int scale) {
    if (unscaled.length > Limits.NUMBER_LENGTH) {
      throw new Unreadable(
          "a number is longer than the limit of " + Limits.NUMBER_LENGTH + " characters");
    }
    return decimal(
        new BigDecimal(unscaled.length == 0 ? BigInteger.ZERO : new BigInteger(unscaled), scale));
  }

  /** One that may be past the limits on numbers is checked as text is, if the job reads it. */
  static Value decimal(BigDecimal number) {
    if (number.scale() >= 0
        && Math.max(number.scale(), number.precision()) < Limits.NUMBER_LENGTH / 2) {
      return new Value.Decimal(number, null, true);
    }
    return number(
        number.scale() >= 0 && number.scale() <= Limits.EXPONENT
            ? number.toPlainString()
            : number.toString());
  }

  /** The decimal that Java prints. Most have few decimals, and are found without printing. */
  static Value floating(double number) {
    if (Math.abs(number) >= 1e-3 && Math.abs(number) < 1e7) {
      double ten = 10;
      for (int scale = 1; scale <= MOST_DECIMALS; scale++, ten *= 10) {
        double digits = Math.rint(number * ten);
        if (digits / ten == number) {
          return decimal(BigDecimal.valueOf((long) digits, scale));
        }
      }
    }
    return new Value.Text(Double.toString(number), Double.isFinite(number));
  }

  static Value floating(float number) {
    return new Value.Text(Float.toString(number), Float.isFinite(number));
  }

  static Value uuid(byte[] sixteen) {
    ByteBuffer halves = ByteBuffer.wrap(sixteen);
    return text(new UUID(halves.getLong(), halves.getLong()).toString());
  }

  static Value binary(byte[] bytes) {
    return text(Base64.getEncoder().encodeToString(bytes));
  }

  static Value number(String digits) {
    return new Value.Text(digits, true);
  }

  static Value text(String text) {
    return new Value.Text(text, false);
  }
}
