package dev.tidemark.internal.sink;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Json;
import dev.tidemark.internal.time.Times;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import org.joda.time.Instant;

/** Writes the fields of output records as JSON Lines. */
public final class Row {
  /** Writes the fields of one kind of record. */
  @FunctionalInterface
  public interface Fields<T> extends Serializable {
    void write(T value, Row row) throws IOException;
  }

  private final ByteWriter buffer = new ByteWriter();
  private final JsonGenerator json;

  public Row() {
    try {
      json = Json.FACTORY.createGenerator(buffer);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public <T> void add(T value, Fields<T> fields) throws IOException {
    json.writeStartObject();
    fields.write(value, this);
    json.writeEndObject();
    json.writeRaw('\n');
  }

  public int size() {
    return buffer.size() + json.getOutputBuffered();
  }

  /** The lines written since this was last called. */
  public byte[] take() throws IOException {
    json.flush();
    byte[] lines = buffer.toByteArray();
    buffer.reset();
    return lines;
  }

  public Row text(String name, String value) throws IOException {
    json.writeStringField(name, value);
    return this;
  }

  public Row count(String name, long value) throws IOException {
    json.writeNumberField(name, value);
    return this;
  }

  public Row amount(String name, BigDecimal value) throws IOException {
    return record(name, value.stripTrailingZeros().toPlainString());
  }

  /** The open ends of a global window are written as null. */
  public Row time(String name, Instant value) throws IOException {
    long millis = value.getMillis();
    return millis <= Times.START || millis >= Times.END
        ? record(name, "null")
        : text(name, java.time.Instant.ofEpochMilli(millis).toString());
  }

  public Row record(String name, String object) throws IOException {
    json.writeFieldName(name);
    json.writeRawValue(object);
    return this;
  }
}
