package dev.tidemark.internal.lake;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.sink.ColumnType;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.ValuesWriter;
import org.apache.parquet.column.values.plain.BooleanPlainValuesWriter;
import org.apache.parquet.column.values.plain.FixedLenByteArrayPlainValuesWriter;
import org.apache.parquet.column.values.plain.PlainValuesWriter;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridValuesWriter;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.MicroSeconds;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Statistics;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.TimestampType;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.api.Binary;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;

/** One column of a file that is being written: first its type, then its pages. */
final class ParquetColumn {
  private static final int PRECISION = 38;
  private static final int DECIMAL_BYTES = 16;

  /** The same in every file where it can be, since readers take the types of a folder from one. */
  private static final int USUAL_SCALE = 18;

  private static final int PAGE_BYTES = 1 << 20;
  private static final int PAGE_ROWS = 20_000;

  private final String name;
  private @Nullable ColumnType found;
  private int mostWholeDigits;
  private int mostDecimals;

  private final ValuesWriter present =
      new RunLengthBitPackingHybridValuesWriter(
          1, 64, PAGE_BYTES, HeapByteBufferAllocator.getInstance());
  private @Nullable ValuesWriter values;
  private final ByteWriter pages = new ByteWriter();
  private LongSummaryStatistics range = new LongSummaryStatistics();
  private int rowsInPage;
  private long rows;
  private long nulls;
  private long uncompressed;

  ParquetColumn(String name) {
    this.name = name;
  }

  /** Widens the column to hold a value. What fits no other type is kept as text. */
  void allow(Json.Member field, @Nullable ColumnType type) {
    ColumnType fitting = type;
    try {
      if (type == ColumnType.TIMESTAMP && !field.isNull()) {
        var unused = micros(field.text());
      } else if (type == ColumnType.DATE && !field.isNull()) {
        var unused = days(field.text());
      } else if (type == ColumnType.DOUBLE && !field.isNull()) {
        var unused = Double.parseDouble(field.text());
      }
      if (!field.isString()
          && (type == ColumnType.DECIMAL || type == ColumnType.INTEGER)
          && !field.isNull()) {
        BigDecimal number = new BigDecimal(field.text()).stripTrailingZeros();
        mostWholeDigits = Math.max(mostWholeDigits, number.precision() - number.scale());
        mostDecimals = Math.max(mostDecimals, number.scale());
        fitting = (long) mostWholeDigits + mostDecimals > PRECISION ? ColumnType.TEXT : type;
      }
    } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
      fitting = ColumnType.TEXT;
    }
    found = fitting == null ? found : found == null ? fitting : found.with(fitting);
  }

  private ColumnType type() {
    return found == null ? ColumnType.TEXT : found;
  }

  private int scale() {
    return Math.max(mostDecimals, Math.min(USUAL_SCALE, PRECISION - mostWholeDigits));
  }

  private static long micros(String text) {
    Instant time = OffsetDateTime.parse(text).toInstant();
    return Math.addExact(
        Math.multiplyExact(time.getEpochSecond(), 1_000_000),
        time.get(ChronoField.MICRO_OF_SECOND));
  }

  private static int days(String text) {
    return Math.toIntExact(LocalDate.parse(text).toEpochDay());
  }

  SchemaElement schema() {
    SchemaElement element =
        new SchemaElement(name).setRepetition_type(FieldRepetitionType.OPTIONAL);
    return switch (type()) {
      case BOOLEAN -> element.setType(Type.BOOLEAN);
      case INTEGER -> element.setType(Type.INT64);
      case DOUBLE -> element.setType(Type.DOUBLE);
      case DATE -> element.setType(Type.INT32).setConverted_type(ConvertedType.DATE);
      case TEXT -> element.setType(Type.BYTE_ARRAY).setConverted_type(ConvertedType.UTF8);
      case JSON -> element.setType(Type.BYTE_ARRAY).setConverted_type(ConvertedType.JSON);
      case TIMESTAMP ->
          element
              .setType(Type.INT64)
              .setConverted_type(ConvertedType.TIMESTAMP_MICROS)
              .setLogicalType(
                  LogicalType.TIMESTAMP(
                      new TimestampType(true, TimeUnit.MICROS(new MicroSeconds()))));
      case DECIMAL ->
          element
              .setType(Type.FIXED_LEN_BYTE_ARRAY)
              .setType_length(DECIMAL_BYTES)
              .setConverted_type(ConvertedType.DECIMAL)
              .setPrecision(PRECISION)
              .setScale(scale());
    };
  }

  /** Null for a row without this field. */
  void add(Json.@Nullable Member field) throws IOException {
    boolean has = field != null && !field.isNull();
    present.writeInteger(has ? 1 : 0);
    nulls += has ? 0 : 1;
    if (field != null && has) {
      write(field.text(), values());
    }
    if (++rowsInPage == PAGE_ROWS || values().getBufferedSize() >= PAGE_BYTES) {
      endPage();
    }
  }

  private ValuesWriter values() {
    if (values == null) {
      values =
          switch (type()) {
            case BOOLEAN -> new BooleanPlainValuesWriter();
            case DECIMAL ->
                new FixedLenByteArrayPlainValuesWriter(
                    DECIMAL_BYTES, 64, PAGE_BYTES, HeapByteBufferAllocator.getInstance());
            default -> new PlainValuesWriter(64, PAGE_BYTES, HeapByteBufferAllocator.getInstance());
          };
    }
    return values;
  }

  private void write(String text, ValuesWriter out) {
    switch (type()) {
      case BOOLEAN -> out.writeBoolean(Boolean.parseBoolean(text));
      case DOUBLE -> out.writeDouble(Double.parseDouble(text));
      case DATE -> out.writeInteger(days(text));
      case TEXT, JSON -> out.writeBytes(Binary.fromConstantByteArray(text.getBytes(UTF_8)));
      case DECIMAL -> out.writeBytes(Binary.fromConstantByteArray(unscaled(text)));
      case INTEGER, TIMESTAMP -> {
        long number = type() == ColumnType.INTEGER ? Long.parseLong(text) : micros(text);
        out.writeLong(number);
        range.accept(number);
      }
    }
  }

  private byte[] unscaled(String text) {
    byte[] digits =
        new BigDecimal(text)
            .setScale(scale(), RoundingMode.UNNECESSARY)
            .unscaledValue()
            .toByteArray();
    byte[] fixed = new byte[DECIMAL_BYTES];
    Arrays.fill(fixed, (byte) (digits[0] < 0 ? -1 : 0));
    System.arraycopy(digits, 0, fixed, DECIMAL_BYTES - digits.length, digits.length);
    return fixed;
  }

  private void endPage() throws IOException {
    if (rowsInPage == 0) {
      return;
    }
    ByteWriter body = new ByteWriter();
    BytesInput.concat(present.getBytes(), values().getBytes()).writeAllTo(body);
    byte[] packed = Snappy.compress(body.toByteArray());
    int start = pages.size();
    Util.writePageHeader(
        new PageHeader(PageType.DATA_PAGE, body.size(), packed.length)
            .setData_page_header(
                new DataPageHeader(rowsInPage, Encoding.PLAIN, Encoding.RLE, Encoding.RLE)),
        pages);
    uncompressed += pages.size() - start + body.size();
    pages.write(packed);
    present.reset();
    values().reset();
    rows += rowsInPage;
    rowsInPage = 0;
  }

  /** Writes the pages of a row group at an offset, and gives their entry in the footer. */
  ColumnChunk writeChunk(OutputStream out, long offset) throws IOException {
    endPage();
    Statistics statistics = new Statistics().setNull_count(nulls);
    if (range.getCount() > 0) {
      statistics
          .setMin_value(littleEndian(range.getMin()))
          .setMax_value(littleEndian(range.getMax()));
    }
    ColumnMetaData chunk =
        new ColumnMetaData(
                schema().getType(),
                List.of(Encoding.PLAIN, Encoding.RLE),
                List.of(name),
                CompressionCodec.SNAPPY,
                rows,
                uncompressed,
                pages.size(),
                offset)
            .setStatistics(statistics);
    out.write(pages.toByteArray());
    pages.reset();
    range = new LongSummaryStatistics();
    rows = 0;
    nulls = 0;
    uncompressed = 0;
    return new ColumnChunk(0).setMeta_data(chunk);
  }

  private static byte[] littleEndian(long number) {
    return ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN).putLong(number).array();
  }
}
