package dev.tidemark.internal.format;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.Decimals;
import dev.tidemark.internal.record.Value;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** The stored form of a record's value and further fields, which keeps numbers as numbers. */
final class ValueBytes {
  private static final int MARKED_AS_NUMBER = 1;
  private static final int TEXT = 2;
  private static final int SHORT_NUMBER = 4;
  private static final int LONG_NUMBER = 8;

  private ValueBytes() {}

  static void writeAll(ParsedRecord record, ByteWriter out) {
    write(record.text, record.number, false, out);
    for (Value value : record.further) {
      if (value instanceof Value.Decimal read) {
        write(read.spelling(), read.number(), read.isNumber(), out);
      } else {
        write(value.text(), null, value.isNumber(), out);
      }
    }
  }

  private static void write(
      @Nullable String text, @Nullable BigDecimal number, boolean marked, ByteWriter out) {
    boolean isShort = number != null && Decimals.isShort(number);
    out.write(
        (marked ? MARKED_AS_NUMBER : 0)
            | (text == null ? 0 : TEXT)
            | (number == null ? 0 : isShort ? SHORT_NUMBER : LONG_NUMBER));
    if (text != null) {
      out.text(text);
    }
    if (number != null && isShort) {
      out.signed(Decimals.digits(number)).count(number.scale());
    } else if (number != null) {
      out.value(DecimalCoder.INSTANCE, number);
    }
  }

  static void readAll(ByteReader in, ParsedRecord record) {
    readValue(in.read(), in, record);
    int count = record.shape.names().further.size();
    record.further = count == 0 ? ParsedRecord.NO_FURTHER : new Value[count];
    for (int i = 0; i < count; i++) {
      int has = in.read();
      String text = text(has, in);
      BigDecimal number = number(has, in);
      boolean marked = (has & MARKED_AS_NUMBER) != 0;
      record.further[i] =
          number == null
              ? new Value.Text(requireNonNull(text), marked)
              : new Value.Decimal(number, text, marked);
    }
  }

  /** Reads what follows the first byte of a value. */
  static void readValue(int has, ByteReader in, ParsedRecord record) {
    record.setValue(text(has, in), number(has, in));
  }

  private static @Nullable String text(int has, ByteReader in) {
    return (has & TEXT) == 0 ? null : in.text();
  }

  private static @Nullable BigDecimal number(int has, ByteReader in) {
    if ((has & SHORT_NUMBER) != 0) {
      return BigDecimal.valueOf(in.signed(), in.size());
    }
    return (has & LONG_NUMBER) == 0 ? null : in.value(DecimalCoder.INSTANCE);
  }
}
