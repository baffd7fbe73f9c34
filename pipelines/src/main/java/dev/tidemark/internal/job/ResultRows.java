package dev.tidemark.internal.job;

import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.sink.Row;
import dev.tidemark.internal.time.KeyedException;
import dev.tidemark.io.Event;
import dev.tidemark.join.Alert;
import dev.tidemark.join.Pair;
import dev.tidemark.time.FailedCall;
import dev.tidemark.time.Late;
import dev.tidemark.time.Leftover;
import dev.tidemark.time.Stamped;
import dev.tidemark.timeout.Burst;
import dev.tidemark.window.WindowResult;
import java.io.IOException;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** Which fields a result has, whatever its type. {@link JsonValues} writes their values. */
public final class ResultRows {
  private ResultRows() {}

  /** Each element as the row that a job's function makes of it. */
  public static <T> Row.Fields<T> of(SerializableFunction<T, ?> toRow) {
    return (element, row) -> {
      try {
        write(toRow.apply(element), row);
      } catch (RuntimeException e) {
        Object key = keyOf(element);
        throw key == null ? e : new KeyedException(key, e);
      }
    };
  }

  /**
   * A block's {@link Late} and {@link Leftover} records.
   *
   * @param side empty for a block with one input
   * @param step the block's name, where the job has several
   */
  static Row.Fields<Object> handedBack(String side, @Nullable String step) {
    return (record, row) -> {
      Object value;
      if (record instanceof Late<?, ?> late) {
        JsonValues.members(
            row, true, "key", late.key(), "time", late.time(), "watermark", late.watermark());
        if (!side.isEmpty()) {
          JsonValues.members(row, true, "side", side);
        }
        value = JsonValues.asItCame(late.value());
      } else {
        Leftover<?, ?> left = (Leftover<?, ?>) record;
        JsonValues.members(
            row,
            true,
            "key",
            left.key(),
            "time",
            left.time(),
            "side",
            side.isEmpty() ? "left" : side);
        value = left.value();
      }
      JsonValues.writeOrDescribe(value, row.name("record"));
      if (step != null) {
        JsonValues.members(row, true, "step", step);
      }
    };
  }

  /** With the fields of any rejected record first. Its place is its time. */
  static Row.Fields<FailedCall> failed() {
    return (call, row) ->
        JsonValues.members(
            row,
            true,
            "source",
            call.step(),
            "position",
            call.time().getMillis(),
            "unit",
            call.unit(),
            "reason",
            call.reason(),
            "raw",
            call.raw(),
            "key",
            call.key(),
            "time",
            call.time());
  }

  private static void write(@Nullable Object result, Row row) throws IOException {
    if (result instanceof Stamped<?> stamped) {
      write(stamped.value(), row);
    } else if (result instanceof Event event) {
      for (Json.Member member : Json.members(event.json())) {
        row.name(member.name());
        if (member.isString()) {
          row.json().writeString(member.text());
        } else {
          row.json().writeRawValue(member.text());
        }
      }
    } else if (result instanceof Map<?, ?> map) {
      Set<String> names = new HashSet<>();
      for (Map.Entry<?, ?> field : JsonValues.inFixedOrder(map)) {
        String name = JsonValues.snakeCase(String.valueOf(field.getKey()));
        if (!names.add(name)) {
          throw new IllegalArgumentException("a result has two fields named '" + name + "'");
        }
        JsonValues.write(field.getValue(), row.name(name));
      }
    } else if (result == null || !JsonValues.writeMembers(result, row)) {
      JsonValues.write(result, row.name("value"));
    }
  }

  static @Nullable Object keyOf(@Nullable Object element) {
    if (element instanceof KV<?, ?> entry) {
      return entry.getKey();
    }
    if (element instanceof WindowResult<?, ?> window) {
      return window.key();
    }
    if (element instanceof Pair<?, ?, ?> pair) {
      return pair.key();
    }
    if (element instanceof Burst<?> burst) {
      return burst.key();
    }
    if (element instanceof Alert<?, ?> alert) {
      return alert.key();
    }
    return element instanceof Event event ? event.key() : null;
  }
}
