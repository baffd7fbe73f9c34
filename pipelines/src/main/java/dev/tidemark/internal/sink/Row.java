package dev.tidemark.internal.sink;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Json;
import dev.tidemark.internal.time.Times;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import org.joda.time.Instant;

/** Writes the fields of output records as JSON Lines. */
public final class Row {
  /** Writes the fields of one kind of record. */
  @FunctionalInterface
  public interface Fields<T> extends Serializable {
    void write(T value, Row row) throws IOException;
  }

  private static final int DAY = 86_400_000;

  private final ByteWriter buffer = new ByteWriter();
  private final JsonGenerator json;
  private long lastDay = Long.MIN_VALUE;
  private String lastDate = "";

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
        : text(name, iso(millis));
  }

  /**
   * The same as {@code java.time.Instant.toString()}, whose formatter is slow enough to show in a
   * join's profile.
   */
  private String iso(long millis) {
    long day = Math.floorDiv(millis, DAY);
    if (day != lastDay) {
      lastDay = day;
      lastDate = LocalDate.ofEpochDay(day) + "T";
    }
    int ofDay = Math.floorMod(millis, DAY);
    StringBuilder text = new StringBuilder(32).append(lastDate);
    two(text, ofDay / 3_600_000).append(':');
    two(text, ofDay / 60_000 % 60).append(':');
    two(text, ofDay / 1000 % 60);
    if (ofDay % 1000 != 0) {
      two(text.append('.').append(ofDay % 1000 / 100), ofDay % 100);
    }
    return text.append('Z').toString();
  }

  private static StringBuilder two(StringBuilder text, int digits) {
    return text.append((char) ('0' + digits / 10)).append((char) ('0' + digits % 10));
  }

  public Row record(String name, String object) throws IOException {
    json.writeFieldName(name);
    json.writeRawValue(object);
    return this;
  }
}
