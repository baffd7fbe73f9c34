package dev.tidemark.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.TemplateCoder;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.RecordBytes;
import dev.tidemark.internal.format.RecordTemplate;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.time.ArrivalWatermarkCoder;
import dev.tidemark.internal.time.SubMillisecondCoder;
import dev.tidemark.time.Stamped;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.beam.sdk.annotations.Internal;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.Coder;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One input record: its key and time, and all of its fields.
 *
 * <p>A field is named as on the command line: by its name in any case, a dotted JSON path, or a
 * column number from 1. Numbers and times are read as the input spells them. A field that is
 * missing or does not fit gives an {@link IllegalArgumentException} that names it and the record.
 */
public final class Event {
  private static final int LONGEST_QUOTE = 400;

  private final ParsedRecord record;

  Event(ParsedRecord record) {
    this.record = record;
  }

  /**
   * Not part of the supported API.
   *
   * @deprecated Events come from a source; in a test, use {@link #of}.
   * @hidden
   */
  @Deprecated
  @Internal
  public Event(
      String key,
      long time,
      long arrivalWatermark,
      @Nullable String text,
      @Nullable BigDecimal number,
      boolean start,
      Supplier<byte[]> json) {
    this(new ParsedRecord(key, time, arrivalWatermark, text, number, start, json::get));
  }

  /** Makes an event for a test, from a JSON object on one line. It has no value field. */
  public static Event of(String key, Instant time, Instant arrivalWatermark, String json) {
    byte[] bytes = json.getBytes(UTF_8);
    return new Event(
        new ParsedRecord(
            key, time.getMillis(), arrivalWatermark.getMillis(), null, null, true, () -> bytes));
  }

  public static Coder<Event> coder() {
    return new EventCoder();
  }

  public String key() {
    return record.key();
  }

  public Instant time() {
    return Instant.ofEpochMilli(record.time());
  }

  /** The event time as it was written, to the nanosecond. Blocks put records in order by it. */
  public java.time.Instant exactTime() {
    return java.time.Instant.ofEpochMilli(record.time()).plusNanos(record.nanos());
  }

  /** The watermark of the record's own partition when it arrived. */
  public Instant arrivalWatermark() {
    return Instant.ofEpochMilli(record.arrivalWatermark());
  }

  /**
   * A value of your own with this record's arrival watermark, so that a block can still judge it.
   */
  public <T> Stamped<T> stamp(T value) {
    return new Stamped<>(value, arrivalWatermark());
  }

  /** The value field as it was typed; there must be one. */
  public String text() {
    return record.text();
  }

  /** The value field as an exact number; there must be one. */
  public BigDecimal number() {
    return record.number();
  }

  /** False only for an end, in an input of starts and ends. */
  public boolean isStart() {
    return record.isFirstKind();
  }

  /** Whether the record has this field, and it is neither empty nor null. */
  public boolean has(String field) {
    Value value = find(field);
    return value != null && !value.isEmpty();
  }

  /** A field as it was typed. A JSON null is empty. */
  public String text(String field) {
    return read(field, Value::text);
  }

  /** A field as an exact number. */
  public BigDecimal number(String field) {
    return read(field, this::numberOf);
  }

  /** A field that holds a whole number. */
  public long integer(String field) {
    return read(
        field,
        value -> {
          try {
            return numberOf(value).longValueExact();
          } catch (ArithmeticException e) {
            throw new Unreadable("it is not a whole number of 64 bits");
          }
        });
  }

  /** A field that says true or false, yes or no, or 1 or 0, in any case. */
  public boolean flag(String field) {
    return read(
        field,
        value ->
            switch (value.text().strip().toLowerCase(Locale.ROOT)) {
              case "true", "yes", "1" -> true;
              case "false", "no", "0" -> false;
              default -> throw new Unreadable("it is neither true nor false");
            });
  }

  /** A field that holds a time. */
  public Instant time(String field) {
    return read(field, value -> Instant.ofEpochMilli(record.values().time(value)));
  }

  private BigDecimal numberOf(Value value) {
    return record.values().number(value);
  }

  private <T> T read(String field, Function<Value, T> reader) {
    Value value = find(field);
    if (value == null) {
      throw unreadable(
          field,
          record.hasOnlyDeclared()
              ? "the job keeps only the fields that it has declared"
              : "there is no such field");
    }
    try {
      return reader.apply(value);
    } catch (Unreadable e) {
      throw unreadable(field, e.reason());
    }
  }

  private @Nullable Value find(String field) {
    try {
      return record.field(field);
    } catch (Unreadable e) {
      throw unreadable(field, e.reason());
    }
  }

  private IllegalArgumentException unreadable(String field, String reason) {
    String json = json();
    return new IllegalArgumentException(
        "cannot read the field '"
            + field
            + "': "
            + reason
            + "; the record is "
            + (json.length() > LONGEST_QUOTE ? json.substring(0, LONGEST_QUOTE) + "..." : json));
  }

  /**
   * The whole record as a JSON object, in which the cells of delimited text are strings. If the job
   * needs only its declared fields, it has those, with numbers as numbers and the time in UTC.
   */
  public String json() {
    return record.json();
  }

  /**
   * Not part of the supported API: {@link #json} as bytes, which must not be changed.
   *
   * @hidden
   */
  @Internal
  public byte[] jsonBytes() {
    return record.content().json();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Event event && record.equals(event.record);
  }

  @Override
  public int hashCode() {
    return record.hashCode();
  }

  @Override
  public String toString() {
    return json();
  }

  private static final class EventCoder extends AtomicCoder<Event>
      implements ArrivalWatermarkCoder<Event>,
          TemplateCoder<Event>,
          SubMillisecondCoder,
          ParsedRecord.Wrapper<Event> {
    private static final long serialVersionUID = 1;

    @Override
    public void encode(Event event, OutputStream out) throws IOException {
      ParsedRecord.coder().encode(event.record, out);
    }

    @Override
    public Event decode(InputStream in) throws IOException {
      return wrap(ParsedRecord.coder().decode(in));
    }

    @Override
    public Event wrap(ParsedRecord record) {
      return new Event(record);
    }

    @Override
    public ParsedRecord unwrap(Event event) {
      return event.record;
    }

    @Override
    public Template<Event> templateOf(Event event) {
      return RecordTemplate.of(event, this);
    }

    @Override
    public Template<Event> readTemplate(ByteReader in) {
      return RecordTemplate.read(in, this);
    }

    @Override
    public int nanosOf(ByteReader encoded, long timestamp) {
      return RecordBytes.nanosOf(encoded, timestamp);
    }

    @Override
    public Instant arrivalWatermark(Event event) {
      return event.arrivalWatermark();
    }

    @Override
    public boolean isBehindBySilence(Event event) {
      return event.record.isBehindBySilence();
    }
  }
}
