package dev.tidemark.internal.format.parse;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.TimeColumn;
import dev.tidemark.internal.record.spelling.TimeReader;
import dev.tidemark.internal.record.spelling.Years;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The event time of the current record of a reader, which may be spread over several fields. */
public final class TimeField {

  private static final String NUMBER_SEPARATORS = "-- ::";

  private final Selection.Field field;
  private final FieldReader fields;
  private final Dialect dialect;
  private final TimeColumn times;

  /** A name with a comma is first taken as one field's. */
  private final int[] whole;

  private final int[] parts;

  public TimeField(
      Selection.Field field, FieldReader fields, Dialect dialect, @Nullable Years years) {
    this.field = field;
    this.fields = fields;
    this.dialect = dialect;
    times = new TimeColumn(dialect.conventions(), dialect.epochs(), years);
    if (field.parts().size() == 1) {
      whole = new int[] {fields.slot(field)};
      parts = whole;
    } else {
      int[] asOne = slots(List.of(field));
      parts =
          asOne == null
              ? field.parts().stream().mapToInt(fields::slot).toArray()
              : Objects.requireNonNullElse(slots(field.parts()), asOne);
      whole = asOne == null ? parts : asOne;
    }
  }

  private int @Nullable [] slots(List<Selection.Field> wanted) {
    try {
      return wanted.stream().mapToInt(fields::optionalSlot).toArray();
    } catch (BadInput e) {
      return null;
    }
  }

  private int[] slots() {
    return whole == parts || fields.value(whole[0]) != null ? whole : parts;
  }

  private int lastSlot() {
    int[] slots = slots();
    return slots[slots.length - 1];
  }

  /** Null if a part is missing, and empty if one is. */
  public @Nullable Value value() {
    int[] slots = slots();
    if (slots.length == 1) {
      return fields.value(slots[0]);
    }
    List<String> texts = new ArrayList<>(slots.length);
    for (int slot : slots) {
      Value part = fields.value(slot);
      if (part == null || part.isEmpty()) {
        return part;
      }
      texts.add(part.text().strip());
    }
    return new Value.Text(join(texts), false);
  }

  public String text() {
    Value value = value();
    return value == null ? "" : value.text().strip();
  }

  /** With spaces, except that a year, month, day and so on are made into ISO 8601. */
  private String join(List<String> texts) {
    int numbers = 0;
    while (numbers < Math.min(texts.size(), 6) && wholeDigits(texts.get(numbers)) > 0) {
      numbers++;
    }
    if (dialect.conventions().timeFormat() != null || numbers < 3 || texts.get(0).length() != 4) {
      return String.join(" ", texts);
    }
    StringBuilder joined = new StringBuilder(texts.get(0));
    for (int i = 1; i < texts.size(); i++) {
      String part = texts.get(i);
      joined
          .append(i < numbers ? NUMBER_SEPARATORS.charAt(i - 1) : ' ')
          .append(wholeDigits(part) == 1 ? "0" : "")
          .append(part);
    }
    return joined.toString();
  }

  /** How many digits, up to four, a number has before any fraction; 0 for any other text. */
  private static int wholeDigits(String text) {
    int point = text.indexOf('.');
    String whole = point < 0 ? text : text.substring(0, point);
    return whole.length() <= 4
            && TimeReader.isDigits(whole)
            && (point < 0 || TimeReader.isDigits(text.substring(point + 1)))
        ? whole.length()
        : 0;
  }

  public boolean mayBeCutOff() {
    return fields.mayBeCutOff(lastSlot());
  }

  /** In milliseconds, rounded down. Throws {@link Unreadable}. */
  public long read() {
    int slot = lastSlot();
    Value value = field.required(value(), fields);
    long time = times.read(value, fields.zoneAfter(slot));
    if (fields.mayBeCutOff(slot)
        && value.text().length() < dialect.epochs().fewestDigits()
        && TimeReader.isDigits(value.text())) {
      throw new Unreadable(
          Unreadable.quote(value.text())
              + " is shorter than the other times, and the input ends within it");
    }
    return time;
  }

  /** How many nanoseconds past its millisecond the last time was. */
  int nanos() {
    return times.nanos();
  }
}
