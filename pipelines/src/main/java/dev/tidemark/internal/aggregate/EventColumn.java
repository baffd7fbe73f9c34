package dev.tidemark.internal.aggregate;

import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.ValueReader;
import dev.tidemark.io.Event;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A field of the command's records.
 *
 * @param name null for the field of {@code --value}
 */
record EventColumn(@Nullable String name) implements Column<Event> {
  @SuppressWarnings("unchecked") // A coder wraps records in the type that it encodes.
  private static final ParsedRecord.Wrapper<Event> EVENTS =
      (ParsedRecord.Wrapper<Event>) Event.coder();

  boolean isEmptyIn(Event event) {
    return name != null && !event.has(name);
  }

  @Override
  public BigDecimal number(Event event) {
    return name == null ? event.number() : event.number(name);
  }

  @Override
  public String text(Event event) {
    return name == null ? event.text() : event.text(name);
  }

  @Override
  public Sample sample(Event event, @Nullable BigDecimal number) {
    ParsedRecord record = EVENTS.unwrap(event);
    return new Sample(
        record.time(),
        record.nanos(),
        record.rank(),
        text(event),
        number != null ? number : markedNumber(record));
  }

  /** What is a number in JSON stays one, unless it is past the limits on numbers. */
  private @Nullable BigDecimal markedNumber(ParsedRecord record) {
    Value value = name == null ? null : record.field(name);
    try {
      return value != null && value.isNumber() ? ValueReader.DEFAULT.number(value) : null;
    } catch (Unreadable e) {
      return null;
    }
  }
}
