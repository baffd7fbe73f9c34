package dev.tidemark.internal.format.binary;

import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.Words;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;

/** What the values of one Parquet field mean, by its logical type or by the older converted one. */
final class ParquetValues {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;
  private static final int SECONDS_PER_DAY = 86_400;

  private final LogicalType logical;
  private final String converted;
  private final boolean int96;
  private final boolean binary;
  private final int scale;
  private final LongFunction<Value> wholes;

  ParquetValues(SchemaElement element) {
    logical = element.isSetLogicalType() ? element.getLogicalType() : new LogicalType();
    converted = element.isSetConverted_type() ? element.getConverted_type().name() : "";
    int96 = element.getType() == org.apache.parquet.format.Type.INT96;
    binary = element.getType() == org.apache.parquet.format.Type.BYTE_ARRAY;
    scale = logical.isSetDECIMAL() ? logical.getDECIMAL().getScale() : element.getScale();
    wholes = wholes(element.getType() == org.apache.parquet.format.Type.INT32);
  }

  boolean isBinary() {
    return binary;
  }

  boolean isList() {
    return logical.isSetLIST() || converted.equals("LIST");
  }

  boolean isMap() {
    return logical.isSetMAP() || converted.startsWith("MAP");
  }

  private boolean isDecimal() {
    return logical.isSetDECIMAL() || converted.equals("DECIMAL");
  }

  Value of(long value) {
    return wholes.apply(value);
  }

  private LongFunction<Value> wholes(boolean narrow) {
    TimeUnit olderUnit =
        converted.endsWith("_MICROS") ? TimeUnit.MICROSECONDS : TimeUnit.MILLISECONDS;
    if (converted.startsWith("UINT")
        || (logical.isSetINTEGER() && !logical.getINTEGER().isIsSigned())) {
      return value ->
          narrow || value >= 0
              ? TypedValues.whole(narrow ? Integer.toUnsignedLong((int) value) : value)
              : TypedValues.number(Long.toUnsignedString(value));
    }
    if (logical.isSetTIMESTAMP() || converted.startsWith("TIMESTAMP")) {
      TimeUnit unit = logical.isSetTIMESTAMP() ? unit(logical.getTIMESTAMP().getUnit()) : olderUnit;
      boolean utc = !logical.isSetTIMESTAMP() || logical.getTIMESTAMP().isIsAdjustedToUTC();
      return value -> TypedValues.timestamp(value, unit, utc);
    }
    if (logical.isSetTIME() || converted.startsWith("TIME_")) {
      TimeUnit unit = logical.isSetTIME() ? unit(logical.getTIME().getUnit()) : olderUnit;
      return value -> TypedValues.timeOfDay(value, unit);
    }
    if (logical.isSetDATE() || converted.equals("DATE")) {
      return value -> TypedValues.date((int) value);
    }
    int itsScale = isDecimal() ? scale : 0;
    return value -> TypedValues.decimal(BigDecimal.valueOf(value, itsScale));
  }

  private static TimeUnit unit(org.apache.parquet.format.TimeUnit stored) {
    return stored.isSetNANOS()
        ? TimeUnit.NANOSECONDS
        : stored.isSetMICROS() ? TimeUnit.MICROSECONDS : TimeUnit.MILLISECONDS;
  }

  /** A sign, five bits of exponent and ten of fraction. */
  static float halfFloat(int bits) {
    int exponent = (bits >> 10) & 0x1F;
    int fraction = bits & 0x3FF;
    float size =
        switch (exponent) {
          case 0 -> Math.scalb((float) fraction, -24);
          case 0x1F -> fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
          default -> Math.scalb((float) (0x400 | fraction), exponent - 25);
        };
    return (bits & 0x8000) == 0 ? size : -size;
  }

  /** Throws {@link Unreadable}. */
  Value of(byte[] value) {
    if (int96) {
      ByteBuffer parts = ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN);
      Instant time =
          Instant.ofEpochSecond(
              (parts.getInt(Long.BYTES) - JULIAN_DAY_OF_1970) * SECONDS_PER_DAY, parts.getLong(0));
      return new Value.Timestamp(
          time.getEpochSecond(), time.get(ChronoField.NANO_OF_SECOND), false, null);
    }
    if (isDecimal()) {
      return TypedValues.decimal(value, scale);
    }
    if (logical.isSetUUID() && value.length == 16) {
      return TypedValues.uuid(value);
    }
    if (logical.isSetFLOAT16() && value.length == 2) {
      return TypedValues.floating(halfFloat((value[0] & 0xFF) | (value[1] & 0xFF) << Byte.SIZE));
    }
    // Some writers do not mark their text as such.
    return !converted.equals("INTERVAL") && Words.isUtf8(value, 0, value.length)
        ? new Value.Utf8(value, 0, value.length, false)
        : TypedValues.binary(value);
  }
}
