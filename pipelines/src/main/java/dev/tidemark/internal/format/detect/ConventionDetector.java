package dev.tidemark.internal.format.detect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.Hints;
import dev.tidemark.internal.format.MissingField;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.parse.TimeField;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.Conventions;
import dev.tidemark.internal.record.spelling.Conventions.DateOrder;
import dev.tidemark.internal.record.spelling.Conventions.Decimal;
import dev.tidemark.internal.record.spelling.Epochs;
import dev.tidemark.internal.record.spelling.NumberReader;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what the values of an input say about its conventions, so that they are decided once for
 * all its rows.
 */
final class ConventionDetector {
  private static final int SAMPLE = 1000;

  private static final int MOST_ROWS_WITHOUT_A_SIGN = 20_000;
  private final Dialect dialect;
  private final Selection selection;
  private final FieldReader fields;
  private final Map<Selection.Field, Supplier<@Nullable Value>> unseen = new LinkedHashMap<>();
  private final Set<String> names = new LinkedHashSet<>();
  private final @Nullable TimeField time;
  private final int[] keys;
  private final int[] numbers;
  private final Epochs.Votes epochs = new Epochs.Votes();
  private final Set<String> hints = new LinkedHashSet<>();
  private @Nullable String refusal;
  private final OtherCounts counts = new OtherCounts();
  private final YearLastDates dates;
  private @Nullable String eitherSign;
  private long rows;
  private long points;
  private long commas;

  ConventionDetector(Dialect dialect, Selection selection, FieldReader fields) {
    this.dialect = dialect;
    this.selection = selection;
    this.fields = fields;
    dates = new YearLastDates(dialect.positionUnit());
    Conventions given = dialect.conventions();
    time =
        selection.time() == null
            ? null
            : new TimeField(
                selection.time(),
                fields,
                dialect.with(dialect.charset(), given.withAnyDateOrder(), Epochs.ANY),
                null);
    for (Selection.Field field : selection.fields()) {
      if (time != null && field.equals(selection.time())) {
        unseen.put(field, time::value);
      } else {
        int slot = fields.optionalSlot(field);
        boolean isFilter =
            selection.where().stream().anyMatch(where -> where.field().equals(field));
        unseen.put(
            field,
            () ->
                isFilter && fields.elements(slot) != null ? Value.Text.EMPTY : fields.value(slot));
      }
    }
    keys = selection.key().stream().mapToInt(fields::optionalSlot).toArray();
    numbers =
        given.decimal() != null
            ? new int[0]
            : selection.numbers().stream().mapToInt(fields::optionalSlot).toArray();
  }

  /** Whether more rows could change anything. */
  boolean wantsMore() {
    boolean signOpen =
        numbers.length > 0
            && points + commas == 0
            && (eitherSign != null || rows < MOST_ROWS_WITHOUT_A_SIGN);
    return rows < SAMPLE || !unseen.isEmpty() || signOpen;
  }

  /** Whether any row of the input may yet decide, or contradict, the order of days and months. */
  boolean wantsAllDates() {
    return dates.hasAny() && dialect.conventions().dateOrder() == null;
  }

  /** The dates of the records that start before an offset. Several threads may call this. */
  YearLastDates datesIn(Framer framer, long before) throws IOException {
    FieldReader own = dialect.fields();
    TimeField field = new TimeField(requireNonNull(selection.time()), own, dialect, null);
    YearLastDates found = new YearLastDates(dialect.positionUnit());
    for (Frame frame; framer.offset() < before && (frame = framer.next()) != null; ) {
      try {
        if (frame.problem() == null && own.read(inUtf8(frame))) {
          found.add(field.text(), frame.position());
        }
      } catch (Unreadable e) {
        // The job will reject it.
      }
    }
    return found;
  }

  void addAll(YearLastDates later) {
    dates.addAll(later);
  }

  private static Frame inUtf8(Frame frame) {
    return frame.isUtf8()
        ? frame
        : frame.withBytes(new String(frame.bytes(), Charset.forName(Head.WESTERN)).getBytes(UTF_8));
  }

  void add(Frame frame) {
    String where = " at " + dialect.positionUnit() + " " + frame.position();
    try {
      frame.check();
      if (!fields.read(inUtf8(frame))) {
        return;
      }
      rows++;
      unseen.values().removeIf(text -> text.get() != null);
      if (!unseen.isEmpty() && rows <= SAMPLE) {
        names.addAll(fields.names());
      }

      if (keys.length > 0
          && frame.typed() == null
          && frame.buffer()[frame.from()] == '#'
          && Objects.toString(fields.text(keys[0]), "").startsWith("#")) {
        hints.add(Hints.COMMENTS);
      }
      if (time != null && dialect.conventions().timeFormat() == null) {
        counts.add(time.text(), where);
        dates.add(time.text(), frame.position());
      }
      for (int slot : numbers) {
        addValue(slot, where);
      }
      if (time != null && rows <= SAMPLE) {
        long seconds = Math.floorDiv(time.read(), 1000);
        if (dialect.conventions().timeFormat() == null) {
          epochs.add(time.text(), seconds, time.mayBeCutOff());
        }
      }
    } catch (Unreadable e) {
      // Otherwise the job will reject this record, which says nothing about the others.
      if (e.concernsFile() && refusal == null) {
        refusal = where.strip() + ", " + e.reason();
      }
    }
  }

  boolean hasRecords() {
    return rows > 0;
  }

  Epochs epochs() {
    return epochs.conclude();
  }

  /** What the user should hear of the values. */
  List<String> hints() {
    List<String> all = new ArrayList<>(epochs.warning().stream().toList());
    counts.warning().ifPresent(all::add);
    if (dialect.conventions().dateOrder() == null) {
      dates.warning().ifPresent(all::add);
    }
    all.addAll(hints);
    return all;
  }

  private void addValue(int slot, String where) {
    Value value = Objects.requireNonNullElse(fields.value(slot), Value.Text.EMPTY);

    String text = value.isNumber() ? "" : value.text();
    if (text.indexOf('.') < 0 && text.indexOf(',') < 0) {
      return;
    }
    boolean point = NumberReader.spelt(text, Decimal.POINT) != null;
    boolean comma = NumberReader.spelt(text, Decimal.COMMA) != null;
    points += point && !comma ? 1 : 0;
    commas += comma && !point ? 1 : 0;
    // 1.234 is doubtful only among semicolons, the mark of a country that writes a decimal comma.
    if (point
        && comma
        && eitherSign == null
        && (text.contains(",") || dialect.format().suggestsDecimalComma())) {
      eitherSign = Unreadable.quote(text) + where;
    }
  }

  /**
   * Throws {@link BadInput} for a missing field, and if the whole input was seen and still reads
   * two ways.
   */
  Conventions conclude(boolean whole) {
    if (refusal != null && whole) {
      throw new BadInput(refusal);
    }
    if (!unseen.isEmpty()
        && dialect.format().mustHaveFields()
        && rows >= (whole ? 1 : DetectedFormat.ENOUGH_TO_MISS_A_FIELD)) {
      Selection.Field missing = unseen.keySet().iterator().next();
      throw new MissingField(missing, missing.missingFrom(names));
    }
    if (whole) {
      counts.refuseDays();
    }
    Conventions given = dialect.conventions();
    DateOrder order = given.dateOrder() == null ? dates.conclude(whole) : given.dateOrder();
    Decimal decimal =
        points + commas == 0 ? given.decimal() : points >= commas ? Decimal.POINT : Decimal.COMMA;
    if (decimal == null && eitherSign != null && whole) {
      throw new BadInput(
          "the number "
              + eitherSign
              + " could have a decimal sign or a thousands separator, and no row settles it; say which with --decimal point|comma");
    }
    return given.with(order, decimal);
  }
}
