package dev.tidemark.internal.format.parse;

import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.Value;
import java.time.DateTimeException;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes some fields from what came with a message, and the others from the message itself. */
public final class AttributeReader extends FieldReader.Forwarding {
  /** Attributes have slots from here on, above those of any format. */
  private static final int FIRST = 1 << 30;

  private static final Pattern ISO_IN_UTC = Pattern.compile("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z");

  private final FieldReader fields;
  private final Predicate<String> isAttribute;
  private final List<String> attributes = new ArrayList<>();
  private Frame message = new Frame(new byte[0], 0, null);

  public AttributeReader(FieldReader fields, Predicate<String> isAttribute) {
    this.fields = fields;
    this.isAttribute = isAttribute;
  }

  @Override
  protected FieldReader delegate() {
    return fields;
  }

  @Override
  protected int inDelegate(int slot) {
    return slot < FIRST ? slot : -1;
  }

  @Override
  public int slot(Selection.Field field) {
    return isAttribute.test(field.names().get(0)) ? add(field) : fields.slot(field);
  }

  @Override
  public int optionalSlot(Selection.Field field) {
    return isAttribute.test(field.names().get(0)) ? add(field) : fields.optionalSlot(field);
  }

  private int add(Selection.Field field) {
    attributes.add(field.names().get(0));
    return FIRST + attributes.size() - 1;
  }

  @Override
  public boolean read(Frame record) {
    message = record;
    return fields.read(record);
  }

  @Override
  public @Nullable Value value(int slot) {
    if (slot < FIRST) {
      return fields.value(slot);
    }
    String text = message.attribute(attributes.get(slot - FIRST));
    return text == null ? null : typed(text);
  }

  /** A message's timestamp is a time whatever {@code --time-format} says of its content. */
  private static Value typed(String text) {
    try {
      if (text.endsWith("Z") && ISO_IN_UTC.matcher(text).matches()) {
        java.time.Instant time = java.time.Instant.parse(text);
        return new Value.Timestamp(
            time.getEpochSecond(), time.get(ChronoField.NANO_OF_SECOND), false, text);
      }
    } catch (DateTimeException e) {
      // It only looks like one.
    }
    return new Value.Text(text, false);
  }
}
