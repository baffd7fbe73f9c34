package dev.tidemark.internal.format.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.MissingField;
import dev.tidemark.internal.format.Quoting;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.TimeReader;
import dev.tidemark.internal.record.spelling.ZoneNames;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The fields of delimited rows, by name or by number. */
final class DelimitedReader implements FieldReader {
  private static final Pattern LINE_BREAK = Pattern.compile("[\\r\\n]+");
  private final DelimitedFormat format;
  private final Cells usualCells;
  private final int required;
  private final DelimitedRows rows;
  private Value.Utf8[] views = {};
  private Cells cells;
  private DelimitedFormat rowFormat;
  private Frame row = new Frame(new byte[0], 0, null);

  /** How many cells a row must have for the chosen fields to be among them. */
  private int needed;

  DelimitedReader(DelimitedFormat format) {
    this.format = format;
    rowFormat = format;
    usualCells = format.cells();
    cells = usualCells;
    int named = format.columns().size();
    while (named > 0 && format.columns().get(named - 1).isEmpty()) {
      named--;
    }
    required = named;
    rows = new DelimitedRows(format, required);
  }

  @Override
  public int slot(Selection.Field field) {
    int index = optionalSlot(field);
    needed = Math.max(needed, index + 1);
    return index;
  }

  @Override
  public int optionalSlot(Selection.Field field) {
    int index = field.columnIn(format.columns());
    if (index < 0) {
      throw new MissingField(
          field,
          field.missingFrom(names())
              + (format.headerLine() > 0
                  ? ""
                  : format.delimiter() == ' '
                      ? " (no header was found: use column numbers, --columns or --pattern)"
                      : " (no header was found: use column numbers, --columns or --skip-lines)"));
    }
    views = Arrays.copyOf(views, Math.max(views.length, index + 1));
    views[index] = new Value.Utf8(new byte[0], 0, 0, false);
    return index;
  }

  @Override
  public boolean read(Frame record) {
    row = record;
    split(record);
    if (cells.hasLineBreak() && format.quoting().quote() == null) {
      refuseSwallowedRows();
    }
    int filled = cells.filled();
    // Between spaces, nothing shows which of the cells a short row has left out.
    int fewest =
        record.endsWithLineBreak() && (format.delimiter() != ' ' || format.spaced().endsInText())
            ? Math.min(needed, required)
            : required;
    if (filled > 0 && (cells.count() < fewest || filled > format.columns().size())) {
      throw new Unreadable("expected " + required + " columns but found " + cells.count());
    }
    return filled > 0;
  }

  /** The first quote with a backslash may come long after the rows that told the format. */
  private void split(Frame record) {
    rowFormat = format;
    try {
      cells = usualCells.split(record.buffer(), record.from(), record.to());
    } catch (Unreadable e) {
      rowFormat = format.with(format.quoting().withBackslashes());
      cells = rowFormat.cells();
      if (format.quoting().backslash() != null || cells.countIn(record.bytes()) != required) {
        throw e;
      }
    }
  }

  /** Two stray quotes make one cell of all that is between them, whole rows included. */
  private void refuseSwallowedRows() {
    Cells unquoted = format.with(Quoting.NONE).cells();
    List<List<String>> lines =
        LINE_BREAK
            .splitAsStream(new String(row.bytes(), UTF_8))
            .map(
                line ->
                    unquoted.countIn(line.getBytes(UTF_8)) == 0
                        ? List.<String>of()
                        : unquoted.all())
            .toList();
    boolean tabs = format.delimiter() == '\t';
    boolean full = lines.stream().allMatch(line -> line.size() == required);
    String first = timeShape(lines.get(0));
    boolean timed =
        first.contains("0")
            && lines.stream().skip(1).anyMatch(line -> timeShape(line).equals(first));
    if (format.timeColumn() < 0 ? tabs && full && required > 1 : timed && (tabs || full)) {
      throw Unreadable.concerningFile(
          "a quote makes one record of "
              + lines.size()
              + " lines that look like rows; give --quote none if quotes are plain text here, or --quote '\"' if they are not");
    }
  }

  private String timeShape(List<String> line) {
    String time =
        format.timeColumn() >= 0 && format.timeColumn() < line.size()
            ? line.get(format.timeColumn())
            : "";
    return TimeReader.isDigits(time)
        ? "0".repeat(time.length())
        : time.replaceAll("\\d+", "0").replaceAll("\\p{Alpha}+", "a");
  }

  @Override
  public @Nullable String zoneAfter(int slot) {
    if (format.delimiter() != ' ') {
      return null;
    }
    String next = cells.get(slot + 1);
    return format.spaced().zoneFollows() || ZoneNames.isPlainOffset(next) ? zoneIn(next) : null;
  }

  /** The zone that a cell is, though it may close the brackets around a time. */
  static @Nullable String zoneIn(String cell) {
    String bare =
        cell.endsWith("]") || cell.endsWith(":") || cell.endsWith(",")
            ? cell.substring(0, cell.length() - 1)
            : cell;
    return ZoneNames.isZone(bare) ? bare : null;
  }

  @Override
  public boolean mayBeCutOff(int slot) {
    return !row.endsWithLineBreak() && slot == cells.count() - 1 && !cells.isQuoted(slot);
  }

  @Override
  public Value value(int slot) {
    return cells.value(slot, views[slot]);
  }

  @Override
  public List<String> names() {
    return format.columns();
  }

  @Override
  public RecordText whole() {
    boolean bare = cells.isBare() && cells.count() == required && format.delimiter() != ' ';
    return rows.of(row.bytes(), rowFormat, bare);
  }
}
