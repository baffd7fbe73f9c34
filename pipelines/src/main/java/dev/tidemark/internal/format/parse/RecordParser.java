package dev.tidemark.internal.format.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.CompositeKey;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldNames;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Hints;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.Ties;
import dev.tidemark.internal.record.FieldPaths;
import dev.tidemark.internal.record.RecentTexts;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.ValueReader;
import dev.tidemark.internal.record.spelling.Years;
import dev.tidemark.internal.time.Times;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Parses the records of an input whose dialect is known. */
public final class RecordParser implements Parser {
  private record Slot(int index, Selection.Field field) {}

  private record Further(int index, Selection.Further wanted, RecentTexts recent) {}

  private record Kind(
      String name, Set<String> spellings, @Nullable TimeField time, boolean kept, boolean first) {}

  /** A record that is filtered out only moves the watermark. */
  private static final RecordText NO_FIELDS = new Value.Struct(List.of(), List.of());

  private final FieldReader fields;
  private final Charset charset;
  private final Selection selection;
  private final @Nullable Years years;
  private ParsedRecord.Shape shape;
  private int yearOfValues;
  private boolean plainKey;
  private final boolean isUtf8;
  private final Slot[] key;
  private final RecentTexts recentKeys = new RecentTexts();
  private final Condition[] conditions;
  private final Further[] further;
  private final @Nullable Slot kindField;
  private final List<Kind> kinds;
  private final @Nullable Slot value;
  private final @Nullable Slot tieField;

  /** Throws {@link BadInput} if the layout lacks a selected column. */
  public RecordParser(Dialect dialect, Selection selection) {
    this(
        dialect,
        selection,
        dialect.fields(),
        dialect.conventions().year() == null ? null : new Years(dialect.conventions().year()));
  }

  RecordParser(Dialect dialect, Selection selection, FieldReader fields, @Nullable Years years) {
    this.selection = selection;
    this.fields = fields;
    this.years = years;
    charset = Charset.forName(dialect.charset());
    isUtf8 = charset.equals(UTF_8);
    shape =
        new ParsedRecord.Shape(FieldNames.of(selection), ValueReader.Stored.of(dialect.values()));
    key =
        selection.key().stream()
            .map(field -> new Slot(fields.slot(field), field))
            .toArray(Slot[]::new);
    conditions =
        selection.where().stream()
            .map(where -> new Condition(where, fields, dialect))
            .toArray(Condition[]::new);
    further =
        selection.further().stream()
            .map(each -> new Further(fields.slot(each.field()), each, new RecentTexts()))
            .toArray(Further[]::new);
    TimeField time =
        selection.time() == null ? null : new TimeField(selection.time(), fields, dialect, years);
    Selection.Kinds given = selection.kinds();
    kindField = given == null ? null : slot(given.field());
    kinds =
        given == null
            ? List.of(new Kind("", Set.of(), time, true, true))
            : given.all().stream()
                .map(
                    kind ->
                        new Kind(
                            kind.name(),
                            kind.spellings(),
                            kind.time() == null
                                ? time
                                : new TimeField(kind.time(), fields, dialect, years),
                            kind.kept(),
                            kind.equals(given.all().get(0))))
                .toList();
    value = slot(selection.value());
    tieField = Selection.INPUT_ORDER.equals(selection.ties()) ? null : slot(selection.ties());
  }

  private @Nullable Slot slot(Selection.@Nullable Field field) {
    return field == null ? null : new Slot(fields.slot(field), field);
  }

  @Override
  public @Nullable Parsed parse(Frame frame, long arrivalWatermark, long now) {
    if (!fields.read(utf8(frame))) {
      return null;
    }
    if (!meetsConditions()) {
      return filtered(arrivalWatermark, now);
    }
    Kind kind = kind();
    if (!kind.kept()) {
      return filtered(arrivalWatermark, now);
    }
    long time = time(kind, now);
    ValueReader values = shape.values().reader();
    String text = null;
    BigDecimal number =
        value != null && selection.numeric() ? values.plainNumber(required(value)) : null;
    if (value != null && selection.numeric() && number == null) {
      Value.Decimal read = values.decimal(required(value));
      text = read.spelling();
      number = read.number();
    } else if (value != null && number == null) {
      text = required(value).text();
    }
    Value[] furtherValues = further.length == 0 ? ParsedRecord.NO_FURTHER : further(values);
    if (years != null && years.current() != yearOfValues) {
      yearOfValues = years.current();
      shape =
          new ParsedRecord.Shape(
              shape.names(), ValueReader.Stored.of(values.withYear(yearOfValues)));
    }
    ParsedRecord record =
        new ParsedRecord(
            shape, key(), time, kind.time() == null ? 0 : kind.time().nanos(), arrivalWatermark);
    record.setPlainKey(plainKey);
    record.setValue(text, number);
    record.setFurther(furtherValues);
    record.setFirstKind(kind.first());
    if (selection.ties() != null) {
      record.setRank(
          tieField == null
              ? Ties.rank(BigDecimal.valueOf(frame.position()))
              : Ties.rank(required(tieField), values));
    }
    // Only a record that is behind its watermark can be late, and must then be handed back whole.
    if (!selection.only() || Times.isBehind(time, arrivalWatermark)) {
      record.setWhole(fields.whole());
    }
    return new Parsed(record, false);
  }

  private Value[] further(ValueReader values) {
    Value[] all = new Value[further.length];
    for (int i = 0; i < all.length; i++) {
      Selection.Further wanted = further[i].wanted();
      Value found = fields.value(further[i].index());
      if (wanted.mayBeEmpty() && (found == null || found.text().isBlank())) {
        all[i] = Value.Text.EMPTY;
      } else if (found == null) {
        throw new Unreadable(wanted.field().missingFrom(fields.names()));
      } else if (found.isEmpty()) {
        throw new Unreadable("the field " + Unreadable.quote(wanted.name()) + " is empty");
      } else {
        all[i] =
            wanted.numeric()
                ? values.decimal(found)
                : new Value.Text(further[i].recent().of(found), found.isNumber());
      }
    }
    return all;
  }

  /** A record that one condition filters out is not rejected for the sake of another. */
  private boolean meetsConditions() {
    Unreadable problem = null;
    for (Condition condition : conditions) {
      try {
        if (!condition.holds()) {
          return false;
        }
      } catch (Unreadable e) {
        problem = e;
      }
    }
    if (problem != null) {
      throw new Unreadable("for --where, " + problem.reason());
    }
    return true;
  }

  /** Saves what the next records depend on, which is nothing unless {@code --year} was given. */
  public void save(ByteWriter out) {
    if (years != null) {
      years.save(out);
    }
  }

  public void restore(ByteReader saved) {
    if (years != null) {
      years.restore(saved);
    }
  }

  @Override
  public String raw(Frame frame) {
    return new String(frame.bytes(), charset);
  }

  private Frame utf8(Frame frame) {
    frame.check();
    if (isUtf8 && !frame.isUtf8()) {
      throw new Unreadable("not valid UTF-8; name the encoding with --encoding");
    }
    return isUtf8 || frame.isAscii() ? frame : frame.withBytes(raw(frame).getBytes(UTF_8));
  }

  private Parsed filtered(long arrivalWatermark, long now) {
    try {
      Kind kind = kind();
      return new Parsed(
          new ParsedRecord(
              "", time(kind, now), arrivalWatermark, null, null, kind.first(), NO_FIELDS),
          true);
    } catch (Unreadable e) {
      return new Parsed(null, true);
    }
  }

  private Kind kind() {
    if (kindField == null) {
      return kinds.get(0);
    }
    String text = required(kindField).text();
    String spelling = FieldPaths.normal(text);
    for (Kind kind : kinds) {
      if (kind.spellings().contains(spelling)) {
        return kind;
      }
    }
    throw new Unreadable(
        Unreadable.quote(text)
            + " is neither "
            + kinds.stream().map(Kind::name).collect(Collectors.joining(" nor ")));
  }

  private static long time(Kind kind, long now) {
    return kind.time() == null ? now : kind.time().read();
  }

  private String key() {
    if (key.length == 1) {
      return keyPart(key[0]);
    }
    StringJoiner joined = new StringJoiner(",");
    for (Slot slot : key) {
      joined.add(CompositeKey.quoted(keyPart(slot)));
    }
    return joined.toString();
  }

  private String keyPart(Slot slot) {
    Value part = required(slot);
    if (part instanceof Value.Utf8 text) {
      plainKey = key.length == 1 && !Hints.startsNullMarker(text.bytes()[text.from()]);
      return recentKeys.of(text.bytes(), text.from(), text.to());
    }
    plainKey = false;
    return wellFormed(part.text());
  }

  /** JSON can spell half a character. UTF-8 cannot, so such keys would merge on their way. */
  private static String wellFormed(String key) {
    for (int at = 0; at < key.length(); at++) {
      if (Character.isSurrogate(key.charAt(at))) {
        if (!Character.isSupplementaryCodePoint(key.codePointAt(at))) {
          throw new Unreadable("the key has a lone surrogate, which is no character");
        }
        at++;
      }
    }
    return key;
  }

  private Value required(Slot slot) {
    return slot.field().required(fields.value(slot.index()), fields);
  }
}
