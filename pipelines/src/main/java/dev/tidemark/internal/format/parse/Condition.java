package dev.tidemark.internal.format.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.Conventions;
import dev.tidemark.internal.record.spelling.NumberReader;
import dev.tidemark.internal.record.spelling.TimeReader;
import dev.tidemark.internal.record.spelling.ValueReader;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One {@code --where}, tested on the current record of a reader. */
final class Condition {
  private final Selection.Where where;
  private final FieldReader fields;
  private final int slot;
  private final ValueReader values;
  private final boolean exact;
  private final boolean orders;
  private final byte[] bytes;
  private final @Nullable BigDecimal number;
  private final java.time.@Nullable Instant time;

  Condition(Selection.Where where, FieldReader fields, Dialect dialect) {
    this.where = where;
    this.fields = fields;
    slot = fields.optionalSlot(where.field());
    values = dialect.values();
    exact = where.operator().equals("=");
    orders = !exact && !where.operator().equals("!=");
    bytes = where.value().getBytes(UTF_8);
    number = where.comparesNumbers() ? number(dialect.conventions().decimal()) : null;
    time = number == null && orders ? time(dialect.conventions()) : null;
  }

  /** A point on the command line is a decimal point, whatever the input's sign. */
  private @Nullable BigDecimal number(Conventions.@Nullable Decimal decimal) {
    try {
      return NumberReader.read(
          where.value(), where.value().contains(",") ? decimal : Conventions.Decimal.POINT);
    } catch (Unreadable e) {
      if (orders && where.value().contains(",")) {
        throw new BadInput("in --where, " + e.reason(), e);
      }
      return null;
    }
  }

  private java.time.@Nullable Instant time(Conventions given) {
    for (Conventions conventions : List.of(given, given.withoutTimeFormat())) {
      try {
        return new TimeReader(conventions).exact(where.value(), null);
      } catch (Unreadable e) {
        if (conventions.timeFormat() == null && !e.reason().contains("is not a time")) {
          throw new BadInput("in --where, " + e.reason(), e);
        }
      }
    }
    return null;
  }

  /** Throws {@link Unreadable} for a field that cannot be put in order with the value. */
  boolean holds() {
    Value value = fields.value(slot);
    List<Value> elements = value == null ? fields.elements(slot) : null;
    if (elements != null) {
      return holdsFor(elements);
    }
    if (exact) {
      return value != null && hasSameText(value);
    }
    if (!orders) {
      return differs(value == null ? Value.Text.EMPTY : value);
    }
    if (value == null || value.isEmpty()) {
      return false;
    }
    int order =
        number != null
            ? values.number(value).compareTo(number)
            : time != null
                ? values.exactTime(value, fields.zoneAfter(slot)).compareTo(time)
                : value.text().compareTo(where.value());
    return order == 0
        ? where.operator().endsWith("=")
        : (order < 0) == where.operator().startsWith("<");
  }

  private boolean holdsFor(List<Value> elements) {
    if (orders) {
      String name = where.field().names().get(0);
      throw new Unreadable(
          Unreadable.quote(name)
              + " is an array; compare one of its elements, such as "
              + name
              + ".0");
    }
    return exact
        ? elements.stream().anyMatch(this::hasSameText)
        : elements.stream().allMatch(this::differs);
  }

  private boolean hasSameText(Value value) {
    return value instanceof Value.Utf8 text
        ? Arrays.equals(text.bytes(), text.from(), text.to(), bytes, 0, bytes.length)
        : value.text().equals(where.value());
  }

  private boolean differs(Value value) {
    try {
      return number == null ? !hasSameText(value) : values.number(value).compareTo(number) != 0;
    } catch (Unreadable e) {
      return !hasSameText(value);
    }
  }
}
