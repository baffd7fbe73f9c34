package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.ValueReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/**
 * One input record: the fields that were chosen from it, with their types, and unless its job needs
 * only those, the whole of it. Users see it as an {@code Event}.
 */
public final class ParsedRecord {
  /** The coder of a type that wraps these records, which is how a source makes that type. */
  public interface Wrapper<E> extends Serializable {
    E wrap(ParsedRecord record);

    ParsedRecord unwrap(E wrapped);
  }

  /** What the records of one input share. */
  public record Shape(FieldNames names, ValueReader.Stored values) {
    static final Shape PLAIN = new Shape(FieldNames.NONE, ValueReader.Stored.NONE);
  }

  public static final Value[] NO_FURTHER = {};

  final Shape shape;
  private final String key;
  private final long time;
  private final int nanos;
  private final long arrivalWatermark;

  /** Null beside a number that was typed just as it is printed. */
  @Nullable String text;

  @Nullable BigDecimal number;
  Value[] further = NO_FURTHER;

  /** Where only declared fields are kept, this is there only for a record that may be late. */
  @Nullable RecordText whole;

  boolean firstKind = true;
  boolean behindBySilence;
  private boolean plainKey;
  String rank = Ties.NONE;

  /** Its maker then adds what else it has, before anyone else sees it. */
  public ParsedRecord(Shape shape, String key, long time, int nanos, long arrivalWatermark) {
    this.shape = shape;
    this.key = key;
    this.time = time;
    this.nanos = nanos;
    this.arrivalWatermark = arrivalWatermark;
  }

  public ParsedRecord(
      String key,
      long time,
      long arrivalWatermark,
      @Nullable String text,
      @Nullable BigDecimal number,
      boolean firstKind,
      RecordText whole) {
    this(Shape.PLAIN, key, time, 0, arrivalWatermark);
    setValue(text, number);
    this.firstKind = firstKind;
    this.whole = whole;
  }

  public void setValue(@Nullable String newText, @Nullable BigDecimal newNumber) {
    text = newText;
    number = newNumber;
  }

  /** One for each further name. None may lie in a reader's buffer. */
  public void setFurther(Value[] values) {
    further = values;
  }

  public void setWhole(RecordText record) {
    whole = record;
  }

  public void setFirstKind(boolean first) {
    firstKind = first;
  }

  /** Says that its key is of one part, and does not start as a marker for no value does. */
  public void setPlainKey(boolean plain) {
    plainKey = plain;
  }

  public boolean mayHaveNullMarker() {
    return !plainKey;
  }

  public void setRank(String newRank) {
    rank = newRank;
  }

  /** Marks this record, before anyone else has seen it, as {@link #isBehindBySilence}. */
  public ParsedRecord behindBySilence() {
    behindBySilence = true;
    return this;
  }

  /** The same fields at another time. */
  public ParsedRecord at(long newTime) {
    ParsedRecord moved = new ParsedRecord(shape, key, newTime, 0, arrivalWatermark);
    moved.setValue(text, number);
    moved.further = further;
    moved.whole = whole;
    moved.firstKind = firstKind;
    return moved;
  }

  public static Coder<ParsedRecord> coder() {
    return ParsedRecordCoder.INSTANCE;
  }

  public String key() {
    return key;
  }

  public long time() {
    return time;
  }

  /** How far past {@link #time} the time was as written, in nanoseconds. */
  public int nanos() {
    return nanos;
  }

  /** Orders it among the records of its time; empty unless the job has chosen how. */
  public String rank() {
    return rank;
  }

  public long arrivalWatermark() {
    return arrivalWatermark;
  }

  /** Whether it is behind its watermark only because that moved on while its input was idle. */
  public boolean isBehindBySilence() {
    return behindBySilence;
  }

  /** The value field as it was typed; there must be one. */
  public String text() {
    return requireNonNull(textIfAny(), "no value field was chosen");
  }

  private @Nullable String textIfAny() {
    return text == null && number != null ? number.toPlainString() : text;
  }

  /** The value field as an exact number; there must be one. */
  public BigDecimal number() {
    return requireNonNull(number, "no numeric value field was chosen");
  }

  /** False only for a record of a later one of its input's {@link Selection.Kinds}. */
  public boolean isFirstKind() {
    return firstKind;
  }

  public ValueReader values() {
    return shape.values.reader();
  }

  /** Whether it has no fields but those that its job has declared. */
  public boolean hasOnlyDeclared() {
    return shape.names.only;
  }

  /** The field with this name, dotted path or column number, or null if there is none. */
  public @Nullable Value field(String name) {
    int index = shape.names.further.indexOf(name);
    if (index >= 0) {
      return further[index];
    }
    if (!hasOnlyDeclared()) {
      return requireNonNull(whole).field(name);
    }
    Value.Struct declared = declared();
    for (int i = 0; i < declared.names().size(); i++) {
      if (declared.names().get(i).strip().equalsIgnoreCase(name.strip())) {
        return declared.members().get(i);
      }
    }
    return null;
  }

  /** Its key, time, value and further fields, each name once. */
  private Value.Struct declared() {
    FieldNames names = shape.names;
    Map<String, Value> fields = new LinkedHashMap<>();
    List<String> parts = CompositeKey.parts(key, names.key.size());
    for (int i = 0; i < parts.size(); i++) {
      fields.put(names.key.get(i), new Value.Text(parts.get(i), false));
    }
    for (String name : names.time) {
      fields.put(
          name,
          new Value.Timestamp(
              Math.floorDiv(time, 1000),
              Math.floorMod(time, 1000) * 1_000_000 + nanos,
              false,
              null));
    }
    for (String name : names.value) {
      fields.put(
          name,
          number == null ? new Value.Text(text(), false) : new Value.Decimal(number, text, false));
    }
    for (int i = 0; i < further.length; i++) {
      fields.put(names.further.get(i), further[i]);
    }
    return new Value.Struct(List.copyOf(fields.keySet()), List.copyOf(fields.values()));
  }

  /** What the job sees of it. */
  public RecordText content() {
    if (!hasOnlyDeclared()) {
      return requireNonNull(whole);
    }
    Value.Struct declared = declared();
    return new Value.Struct(
        declared.names(),
        declared.members().stream()
            .map(
                field ->
                    field instanceof Value.Decimal read
                        ? new Value.Decimal(read.number(), null, true)
                        : field)
            .toList());
  }

  /** The record to hand back if it is late: as it came, even if the job sees less. */
  public RecordText original() {
    return whole == null ? content() : whole;
  }

  public String json() {
    return new String(content().json(), UTF_8);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ParsedRecord record
        && key.equals(record.key)
        && time == record.time
        && nanos == record.nanos
        && rank.equals(record.rank)
        && arrivalWatermark == record.arrivalWatermark
        && Objects.equals(textIfAny(), record.textIfAny())
        && Objects.equals(number, record.number)
        && firstKind == record.firstKind
        && Arrays.equals(content().json(), record.content().json());
  }

  @Override
  public int hashCode() {
    return key.hashCode() * 31 + Long.hashCode(time);
  }

  @Override
  public String toString() {
    return json();
  }

  /** Savepoints name this class, which is why it stands here. */
  private static final class ParsedRecordCoder extends AtomicCoder<ParsedRecord> {
    private static final long serialVersionUID = 1;
    private static final ParsedRecordCoder INSTANCE = new ParsedRecordCoder();

    @Override
    public void encode(ParsedRecord record, OutputStream out) throws IOException {
      RecordBytes.write(record, out);
    }

    @Override
    public ParsedRecord decode(InputStream in) throws IOException {
      return RecordBytes.read(in);
    }
  }
}
