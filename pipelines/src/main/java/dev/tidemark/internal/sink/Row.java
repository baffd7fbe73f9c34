package dev.tidemark.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.SerializedString;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.Decimals;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.time.Times;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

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
  private final Map<String, SerializedString> fixedNames = new HashMap<>();
  private final byte[] time = new byte[32];
  private long lastDay = Long.MIN_VALUE;
  private int dateLength;
  private @Nullable Map<String, ColumnType> types;

  public Row() {
    try {
      json = Json.FACTORY.createGenerator(buffer);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public <T> void add(T value, Fields<? super T> fields) throws IOException {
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

  /** Starts a member, whose value comes next. */
  public Row name(String name) throws IOException {
    json.writeFieldName(name);
    return this;
  }

  /** The same, for one of a few fixed names, which is escaped only once. */
  public Row fixedName(String name) throws IOException {
    json.writeFieldName(fixedNames.computeIfAbsent(name, SerializedString::new));
    return this;
  }

  /** From now on, keeps the types that are noted. */
  void keepTypes() {
    types = new HashMap<>();
  }

  /** Notes the type of the value that comes next, if that is a field of the row itself. */
  public void note(ColumnType type) {
    if (types != null && json.getOutputContext().getParent().inRoot()) {
      types.merge(json.getOutputContext().getCurrentName(), type, ColumnType::with);
    }
  }

  public boolean keepsTypes() {
    return types != null;
  }

  /** The types noted since this was last called. */
  Map<String, ColumnType> takeTypes() {
    Map<String, ColumnType> taken = types == null ? Map.of() : types;
    types = types == null ? null : new HashMap<>();
    return taken;
  }

  /** The generator, for values that need no treatment of ours. */
  public JsonGenerator json() {
    return json;
  }

  public void amount(BigDecimal value) throws IOException {
    json.writeRawValue(Decimals.plain(value));
  }

  /** The open ends of a global window are written as null. */
  public void time(long millis) throws IOException {
    if (millis <= Times.START || millis >= Times.END) {
      json.writeNull();
    } else {
      json.writeRawUTF8String(time, 0, spell(millis));
    }
  }

  /**
   * Puts into {@link #time} what {@code java.time.Instant.toString()} gives, whose formatter is
   * slow enough to show in a join's profile. Returns the length.
   */
  private int spell(long millis) {
    long day = Math.floorDiv(millis, DAY);
    if (day != lastDay) {
      lastDay = day;
      byte[] date = LocalDate.ofEpochDay(day).toString().getBytes(UTF_8);
      dateLength = date.length;
      System.arraycopy(date, 0, time, 0, dateLength);
    }
    int ofDay = Math.floorMod(millis, DAY);
    int at = two(dateLength, 'T', ofDay / 3_600_000);
    at = two(at, ':', ofDay / 60_000 % 60);
    at = two(at, ':', ofDay / 1000 % 60);
    if (ofDay % 1000 != 0) {
      at = two(at, '.', ofDay % 1000 / 10);
      time[at++] = (byte) ('0' + ofDay % 10);
    }
    time[at] = 'Z';
    return at + 1;
  }

  private int two(int at, char before, int digits) {
    time[at] = (byte) before;
    time[at + 1] = (byte) ('0' + digits / 10);
    time[at + 2] = (byte) ('0' + digits % 10);
    return at + 3;
  }

  /** Copies in a JSON object as it is. */
  public void object(byte[] object) throws IOException {
    json.writeRawValue("");
    json.flush();
    buffer.write(object);
  }
}
