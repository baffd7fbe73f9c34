package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.io.Event;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Parses the records of an input whose dialect is known. */
public final class RecordParser implements Parser {
  private record Slot(int index, Selection.Field field) {}

  private record Filter(Slot slot, String value) {}

  private final FieldReader fields;
  private final Charset charset;
  private final Selection selection;
  private final Conventions conventions;
  private final TimeReader times;

  /** Semicolons suggest a country where 1.234 is more than a thousand. */
  private final boolean doubtsPoints;

  private final List<Slot> key;
  private final List<Filter> filters;
  private final @Nullable Slot time;
  private final @Nullable Slot endTime;
  private final @Nullable Slot event;
  private final @Nullable Slot value;

  /** Throws {@link BadInput} if the layout lacks a selected column. */
  public RecordParser(Dialect dialect, Selection selection) {
    this.selection = selection;
    fields = FieldReader.of(dialect.layout());
    charset = Charset.forName(dialect.charset());
    conventions = dialect.conventions();
    times = new TimeReader(conventions);
    doubtsPoints = conventions.decimal() == null && dialect.layout().delimiter() == ';';
    key = selection.key().stream().map(field -> new Slot(fields.slot(field), field)).toList();
    filters =
        selection.where().stream()
            .map(
                where ->
                    new Filter(new Slot(fields.slot(where.field()), where.field()), where.value()))
            .toList();
    Selection.Ride ride = selection.ride();
    time = slot(selection.time());
    event = slot(ride == null ? null : ride.event());
    endTime = ride == null || ride.endTime() == null ? time : slot(ride.endTime());
    value = slot(selection.value());
  }

  private @Nullable Slot slot(Selection.@Nullable Field field) {
    return field == null ? null : new Slot(fields.slot(field), field);
  }

  @Override
  public @Nullable Parsed parse(Frame frame, long arrivalWatermark, long now) {
    if (!fields.read(utf8(frame))) {
      return null;
    }
    for (Filter filter : filters) {
      if (!filter.value().equals(fields.get(filter.slot().index()))) {
        return filtered(arrivalWatermark, now);
      }
    }
    boolean start = isStart();
    if (!start && selection.ride() != null && selection.ride().startsOnly()) {
      return filtered(arrivalWatermark, now);
    }
    long eventTime = time(start, now);
    String text = null;
    BigDecimal number = null;
    if (value != null) {
      text = required(value);
      if (selection.numeric()) {
        if (doubtsPoints) {
          NumberReader.requireOneReading(text);
        }
        number =
            NumberReader.read(
                text,
                fields.isNumber(value.index()) ? Conventions.Decimal.POINT : conventions.decimal());
      }
    }
    return new Parsed(
        new Event(key(), eventTime, arrivalWatermark, text, number, start, fields.json()), false);
  }

  @Override
  public String raw(Frame frame) {
    return new String(frame.bytes(), charset);
  }

  private byte[] utf8(Frame frame) {
    if (frame.problem() != null) {
      throw new Unreadable(frame.problem());
    }
    if (frame.isAscii()) {
      return frame.bytes();
    }
    if (!charset.equals(UTF_8)) {
      return raw(frame).getBytes(UTF_8);
    }
    if (!frame.isUtf8()) {
      throw new Unreadable("not valid UTF-8; name the encoding with --encoding");
    }
    return frame.bytes();
  }

  private Parsed filtered(long arrivalWatermark, long now) {
    try {
      boolean start = isStart();
      return new Parsed(
          new Event("", time(start, now), arrivalWatermark, null, null, start, fields.json()),
          true);
    } catch (Unreadable e) {
      return new Parsed(null, true);
    }
  }

  private boolean isStart() {
    if (event == null) {
      return true;
    }
    String text = required(event);
    return switch (Selection.normal(text)) {
      case "start", "true", "1" -> true;
      case "end", "false", "0" -> false;
      default -> throw new Unreadable(Unreadable.quote(text) + " is neither START nor END");
    };
  }

  private long time(boolean start, long now) {
    Slot slot = start ? time : endTime;
    return slot == null ? now : times.read(required(slot));
  }

  /**
   * The parts of a composite key are joined as a CSV row, so that different keys stay different.
   */
  private String key() {
    if (key.size() == 1) {
      return required(key.get(0));
    }
    StringJoiner joined = new StringJoiner(",");
    for (Slot slot : key) {
      String part = required(slot);
      joined.add(
          part.contains(",") || part.contains("\"")
              ? '"' + part.replace("\"", "\"\"") + '"'
              : part);
    }
    return joined.toString();
  }

  private String required(Slot slot) {
    String text = fields.get(slot.index());
    if (text == null) {
      throw new Unreadable(slot.field().missingFrom(fields.names()));
    }
    if (text.isEmpty()) {
      throw new Unreadable("the field for " + slot.field().option() + " is empty");
    }
    return text;
  }
}
