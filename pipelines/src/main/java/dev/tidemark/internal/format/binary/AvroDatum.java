package dev.tidemark.internal.format.binary;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.TypedJson;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.commons.io.function.Uncheck;

/**
 * Decodes data in Avro's binary encoding, one after another. A union becomes its value, and text
 * stays where it lies. No length in a datum is trusted.
 */
public final class AvroDatum {
  private final byte[] bytes;
  private final BinaryDecoder in;
  private final IdentityHashMap<Schema, List<String>> fieldNames = new IdentityHashMap<>();

  /** No more than the length of the current datum's JSON. */
  private int size;

  AvroDatum(byte[] bytes, int offset) {
    this.bytes = bytes;
    in = DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, null);
  }

  /** The datum that fills the bytes from an offset on. Throws {@link Unreadable}. */
  public static Frame only(Schema writerSchema, byte[] bytes, int offset, long position) {
    AvroDatum data = new AvroDatum(bytes, offset);
    Frame datum = data.next(writerSchema, position);
    if (data.left() > 0) {
      throw new Unreadable("more follows the Avro record");
    }
    return datum;
  }

  /** Throws {@link Unreadable}. */
  Frame next(Schema writerSchema, long position) {
    size = 0;
    try {
      Value datum = node(writerSchema, 1);
      if (!(datum instanceof Value.Struct fields)) {
        return new Frame(TypedJson.of(datum), position, null);
      }
      Value.Struct record = TypedValues.withinLimit(fields, size);
      return Frame.of(() -> record, size, position);
    } catch (IOException
        | AvroRuntimeException
        | IndexOutOfBoundsException
        | UnsupportedOperationException e) {
      throw new Unreadable("the bytes do not fit their Avro schema");
    }
  }

  private Value node(Schema schema, int depth) throws IOException {
    grow(schema.isUnion() ? 0 : 2);
    return switch (schema.getType()) {
      case RECORD -> struct(schema, within(depth));
      case MAP -> map(schema.getValueType(), within(depth));
      case ARRAY -> array(schema.getElementType(), within(depth));
      case UNION -> node(schema.getTypes().get(in.readIndex()), depth);
      case ENUM -> TypedValues.text(schema.getEnumSymbols().get(in.readEnum()));
      case STRING -> take(in.readLong());
      case BYTES -> binary(schema, take(in.readLong()));
      case FIXED -> binary(schema, take(schema.getFixedSize()));
      case INT -> whole(schema, in.readInt());
      case LONG -> whole(schema, in.readLong());
      case FLOAT -> TypedValues.floating(in.readFloat());
      case DOUBLE -> TypedValues.floating(in.readDouble());
      case BOOLEAN -> Value.Literal.of(in.readBoolean());
      case NULL -> Value.Literal.NULL;
    };
  }

  private static int within(int depth) {
    if (depth > Limits.JSON_DEPTH) {
      throw new Unreadable(Limits.PAST_JSON_LIMIT);
    }
    return depth + 1;
  }

  private Value struct(Schema schema, int depth) throws IOException {
    List<Value> members = new ArrayList<>(schema.getFields().size());
    for (Schema.Field field : schema.getFields()) {
      grow(field.name().length());
      members.add(node(field.schema(), depth));
    }
    return new Value.Struct(
        fieldNames.computeIfAbsent(
            schema, its -> its.getFields().stream().map(Schema.Field::name).toList()),
        members);
  }

  private Value map(Schema values, int depth) throws IOException {
    List<String> names = new ArrayList<>();
    List<Value> members = new ArrayList<>();
    for (long left = in.readMapStart(); left > 0; left = left > 1 ? left - 1 : in.mapNext()) {
      names.add(take(in.readLong()).text());
      members.add(node(values, depth));
    }
    return new Value.Struct(names, members);
  }

  private Value array(Schema items, int depth) throws IOException {
    List<Value> elements = new ArrayList<>();
    for (long left = in.readArrayStart(); left > 0; left = left > 1 ? left - 1 : in.arrayNext()) {
      elements.add(node(items, depth));
    }
    return new Value.Array(elements);
  }

  private static Value whole(Schema schema, long value) {
    String type = logicalType(schema);
    TimeUnit unit =
        type.endsWith("-nanos")
            ? TimeUnit.NANOSECONDS
            : type.endsWith("-micros") ? TimeUnit.MICROSECONDS : TimeUnit.MILLISECONDS;
    return switch (type) {
      case "date" -> TypedValues.date((int) value);
      case "time-millis", "time-micros" -> TypedValues.timeOfDay(value, unit);
      case "timestamp-millis", "timestamp-micros", "timestamp-nanos" ->
          TypedValues.timestamp(value, unit, true);
      case "local-timestamp-millis", "local-timestamp-micros", "local-timestamp-nanos" ->
          TypedValues.timestamp(value, unit, false);
      default -> TypedValues.whole(value);
    };
  }

  private Value binary(Schema schema, Value.Utf8 stretch) {
    byte[] value = Arrays.copyOfRange(bytes, stretch.from(), stretch.to());
    if (schema.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
      return TypedValues.decimal(value, decimal.getScale());
    }
    return logicalType(schema).equals("uuid") && value.length == 16
        ? TypedValues.uuid(value)
        : TypedValues.binary(value);
  }

  private static String logicalType(Schema schema) {
    return schema.getLogicalType() == null ? "" : schema.getLogicalType().getName();
  }

  private Value.Utf8 take(long length) throws IOException {
    int from = bytes.length - left();
    if (length < 0 || length > bytes.length - from) {
      throw new EOFException();
    }
    grow((int) length);
    in.skipFixed((int) length);
    return new Value.Utf8(bytes, from, from + (int) length, false);
  }

  private int left() {
    return Uncheck.getAsInt(in.inputStream()::available);
  }

  private void grow(int more) {
    size += more;
    if (size > Limits.RECORD_BYTES) {
      throw new Unreadable(Limits.RECORD_TOO_LONG);
    }
  }
}
