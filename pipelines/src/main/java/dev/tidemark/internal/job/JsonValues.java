package dev.tidemark.internal.job;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.SerializedString;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.sink.ColumnType;
import dev.tidemark.internal.sink.Row;
import dev.tidemark.internal.time.Durations;
import dev.tidemark.io.Event;
import dev.tidemark.join.Pair;
import dev.tidemark.time.Late;
import dev.tidemark.time.Leftover;
import dev.tidemark.time.Stamped;
import dev.tidemark.top.Ranked;
import dev.tidemark.window.WindowResult;
import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TimestampedValue;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.joda.time.ReadableInstant;
import org.jspecify.annotations.Nullable;

/** Writes Java values as JSON, the same on every run. */
final class JsonValues {
  private static final Pattern CAMEL_CASE = Pattern.compile("[a-z][a-z0-9]*[A-Z][A-Za-z0-9]*");
  private static final Pattern WORD_START =
      Pattern.compile("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])");

  /** The types that JSON does not show. */
  private static final Map<Class<?>, ColumnType> TYPES = new HashMap<>();

  static {
    List.of(Long.class, Integer.class, Short.class, Byte.class)
        .forEach(type -> TYPES.put(type, ColumnType.INTEGER));
    List.of(BigDecimal.class, BigInteger.class)
        .forEach(type -> TYPES.put(type, ColumnType.DECIMAL));
    List.of(Double.class, Float.class).forEach(type -> TYPES.put(type, ColumnType.DOUBLE));
    List.of(
            Instant.class,
            org.joda.time.DateTime.class,
            java.time.Instant.class,
            OffsetDateTime.class)
        .forEach(type -> TYPES.put(type, ColumnType.TIMESTAMP));
    TYPES.put(LocalDate.class, ColumnType.DATE);
  }

  private record Component(SerializedString name, Method accessor) {}

  private static final ClassValue<List<Component>> COMPONENTS =
      new ClassValue<>() {
        @Override
        protected List<Component> computeValue(Class<?> type) {
          List<Component> components = new ArrayList<>();
          for (RecordComponent component : type.getRecordComponents()) {
            Method accessor = component.getAccessor();
            accessor.setAccessible(true);
            components.add(
                new Component(new SerializedString(snakeCase(component.getName())), accessor));
          }
          return components;
        }
      };

  @SuppressWarnings("unchecked") // A coder wraps records in the type that it encodes.
  static final ParsedRecord.Wrapper<Event> EVENTS = (ParsedRecord.Wrapper<Event>) Event.coder();

  private JsonValues() {}

  /** A name in camelCase as snake_case; any other text stays as it is. */
  static String snakeCase(String name) {
    boolean camel =
        !name.equals(name.toLowerCase(Locale.ROOT)) && CAMEL_CASE.matcher(name).matches();
    return camel ? WORD_START.matcher(name).replaceAll("_").toLowerCase(Locale.ROOT) : name;
  }

  /** A late event is handed back whole, even if its job has kept only some fields. */
  static @Nullable Object asItCame(@Nullable Object late) {
    return late instanceof Event event ? EVENTS.unwrap(event).original() : late;
  }

  static void write(@Nullable Object value, Row row) throws IOException {
    write(value, row, false);
  }

  /** For a record that is handed back: one of a type without a JSON form must not fail the job. */
  static void writeOrDescribe(@Nullable Object value, Row row) throws IOException {
    write(value, row, true);
  }

  private static void write(@Nullable Object value, Row row, boolean describe) throws IOException {
    if (value == null) {
      row.json().writeNull();
    } else if (!writeSingle(value, row) && !writeComposite(value, row, describe)) {
      if (!describe) {
        throw new IllegalArgumentException(
            "cannot write a "
                + value.getClass().getName()
                + "; make the result of records, maps, lists, text, numbers and times");
      }
      row.json().writeString(value.toString());
    }
  }

  private static boolean writeSingle(Object value, Row row) throws IOException {
    JsonGenerator json = row.json();
    noteType(value.getClass(), row);
    if (value instanceof String text) {
      json.writeString(text);
    } else if (value instanceof Instant time) {
      row.time(time.getMillis());
    } else if (value instanceof Long
        || value instanceof Integer
        || value instanceof Short
        || value instanceof Byte) {
      json.writeNumber(((Number) value).longValue());
    } else if (value instanceof BigDecimal amount) {
      row.amount(amount);
    } else if (value instanceof Event event) {
      row.object(event.jsonBytes());
    } else if (value instanceof RecordText record) {
      row.object(record.json());
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof Number number) {
      if (number instanceof BigInteger || Double.isFinite(number.doubleValue())) {
        row.amount(new BigDecimal(number.toString()));
      } else {
        json.writeString(number.toString());
      }
    } else if (value instanceof ReadableInstant time) {
      row.time(time.getMillis());
    } else if (value instanceof Duration duration) {
      json.writeString(Durations.format(duration.getMillis()));
    } else if (value instanceof java.time.Duration duration) {
      json.writeString(Durations.format(duration.toMillis()));
    } else if (value instanceof Enum<?> constant) {
      json.writeString(constant.name());
    } else if (value instanceof byte[] bytes) {
      json.writeBinary(bytes);
    } else if (value instanceof CharSequence
        || value instanceof Character
        || value instanceof TemporalAccessor
        || value instanceof ZoneId
        || value instanceof UUID) {
      json.writeString(value.toString());
    } else {
      return false;
    }
    return true;
  }

  private static void noteType(Class<?> type, Row row) {
    ColumnType column = row.keepsTypes() ? TYPES.get(type) : null;
    if (column != null) {
      row.note(column);
    }
  }

  private static boolean writeComposite(Object value, Row row, boolean describe)
      throws IOException {
    JsonGenerator json = row.json();
    if (value instanceof Stamped<?> stamped) {
      write(stamped.value(), row, describe);
    } else if (value instanceof Optional<?> optional) {
      write(optional.orElse(null), row, describe);
    } else if (hasMembers(value)) {
      json.writeStartObject();
      writeMembers(value, row, describe);
      json.writeEndObject();
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : inFixedOrder(map)) {
        write(entry.getValue(), row.name(String.valueOf(entry.getKey())), describe);
      }
      json.writeEndObject();
    } else if (value instanceof Iterable<?> || value.getClass().isArray()) {
      json.writeStartArray();
      for (Object item : itemsOf(value)) {
        write(item, row, describe);
      }
      json.writeEndArray();
    } else {
      return false;
    }
    return true;
  }

  private static boolean hasMembers(Object value) {
    return value instanceof Record
        || value instanceof KV<?, ?>
        || value instanceof TimestampedValue<?>;
  }

  /** Writes the members of a record or a {@code KV}; returns false for anything else. */
  static boolean writeMembers(Object value, Row row) throws IOException {
    if (hasMembers(value)) {
      writeMembers(value, row, false);
    }
    return hasMembers(value);
  }

  private static void writeMembers(Object value, Row row, boolean describe) throws IOException {
    if (value instanceof Pair<?, ?, ?> pair) {
      members(
          row,
          describe,
          "key",
          pair.key(),
          "left_time",
          pair.leftTime(),
          "right_time",
          pair.rightTime(),
          "left",
          pair.left(),
          "right",
          pair.right());
    } else if (value instanceof WindowResult<?, ?> window) {
      members(
          row,
          describe,
          "key",
          window.key(),
          "window_start",
          window.start(),
          "window_end",
          window.end(),
          "revision",
          window.revision(),
          "value",
          window.value());
    } else if (value instanceof Ranked<?, ?> ranked) {
      members(
          row,
          describe,
          "key",
          ranked.key(),
          "window_start",
          ranked.start(),
          "window_end",
          ranked.end(),
          "revision",
          ranked.revision(),
          "rank",
          ranked.rank(),
          "value",
          ranked.value());
    } else if (value instanceof Late<?, ?> late) {
      members(
          row,
          describe,
          "key",
          late.key(),
          "time",
          late.time(),
          "watermark",
          late.watermark(),
          "record",
          asItCame(late.value()));
    } else if (value instanceof Leftover<?, ?> left) {
      members(row, describe, "key", left.key(), "time", left.time(), "record", left.value());
    } else if (value instanceof KV<?, ?> entry) {
      members(row, describe, "key", entry.getKey(), "value", entry.getValue());
    } else if (value instanceof TimestampedValue<?> timed) {
      members(row, describe, "time", timed.getTimestamp(), "value", timed.getValue());
    } else {
      for (Component component : COMPONENTS.get(value.getClass())) {
        row.json().writeFieldName(component.name());
        // A null has no type of its own.
        noteType(component.accessor().getReturnType(), row);
        write(read(component, value), row, describe);
      }
    }
  }

  static void members(Row row, boolean describe, @Nullable Object... namesAndValues)
      throws IOException {
    for (int i = 0; i < namesAndValues.length; i += 2) {
      write(namesAndValues[i + 1], row.fixedName(String.valueOf(namesAndValues[i])), describe);
    }
  }

  private static @Nullable Object read(Component component, Object record) {
    try {
      return component.accessor().invoke(record);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot read " + component.accessor(), e);
    }
  }

  /** The order of a hash table can differ from run to run, so such a map is sorted by key. */
  static List<Map.Entry<?, ?>> inFixedOrder(Map<?, ?> map) {
    List<Map.Entry<?, ?>> entries = new ArrayList<>(map.entrySet());
    if (!(map instanceof LinkedHashMap<?, ?> || map instanceof SortedMap<?, ?>)) {
      entries.sort(Comparator.comparing(entry -> String.valueOf(entry.getKey())));
    }
    return entries;
  }

  private static List<?> itemsOf(Object value) {
    List<Object> items = new ArrayList<>();
    if (value instanceof Iterable<?> iterable) {
      iterable.forEach(items::add);
    } else {
      IntStream.range(0, Array.getLength(value)).forEach(i -> items.add(Array.get(value, i)));
    }
    if (value instanceof Set<?>
        && !(value instanceof LinkedHashSet<?> || value instanceof SortedSet<?>)) {
      items.sort(Comparator.comparing(String::valueOf));
    }
    return items;
  }
}
