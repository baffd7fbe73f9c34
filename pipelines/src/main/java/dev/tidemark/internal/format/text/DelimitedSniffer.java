package dev.tidemark.internal.format.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.Quoting;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.spelling.TimeReader;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out the delimiter, quoting and header of delimited text from its first rows. */
public final class DelimitedSniffer {
  private static final int MOST_ROWS = 200;
  private static final int MOST_TITLE_ROWS = 50;

  /** In order of preference: a comma is the likeliest of them to occur inside cells. */
  public static final String DELIMITERS = "\t;|,";

  private static final Pattern DATA =
      Pattern.compile("[-+(\\p{Sc} ]*[.,]?\\d[\\d\\p{Punct}\\h\\p{Sc}TZ]*|.*\\d:\\d\\d.*");
  private static final Pattern ZONE_COLUMN = Pattern.compile("(?i).*(zone|tz|offset|utc|gmt).*");

  /** A row that cannot be split has no cells. */
  private record Row(
      List<String> cells,
      boolean startsQuoted,
      boolean tooWide,
      long line,
      long nextOffset,
      long nextLine) {
    boolean hasData() {
      return cells.stream().anyMatch(cell -> cell.length() < 60 && DATA.matcher(cell).matches());
    }

    String cell(int column) {
      return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }
  }

  private record Table(DelimitedFormat format, List<Row> rows) {
    /**
     * The most common number of cells above one, or 1; the larger of two that are equally common.
     */
    int width() {
      Map<Integer, Long> counts =
          rows.stream()
              .filter(row -> row.cells().size() > 1)
              .collect(Collectors.groupingBy(row -> row.cells().size(), Collectors.counting()));
      return counts.entrySet().stream()
          .max(
              Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
          .map(Map.Entry::getKey)
          .orElse(1);
    }

    long agreeing() {
      int width = width();
      return width == 1 ? 0 : rows.stream().filter(row -> row.cells().size() == width).count();
    }

    List<Row> below(@Nullable Row header) {
      return rows.stream().filter(row -> header == null || row.line() > header.line()).toList();
    }
  }

  private final Head head;
  private final ReadOptions options;
  private final Selection selection;
  private final TimeReader times;

  public DelimitedSniffer(Head head) {
    this.head = head;
    options = head.options;
    selection = head.selection;
    times = new TimeReader(options.conventions().withAnyDateOrder());
  }

  public Dialect dialect() throws IOException {
    List<Table> tables = new ArrayList<>();
    for (char delimiter :
        (options.delimiter() == null ? DELIMITERS : options.delimiter().toString()).toCharArray()) {
      tables.add(table(delimiter));
    }
    Table best =
        tables.stream()
            .reduce((one, other) -> other.agreeing() > one.agreeing() ? other : one)
            .orElseThrow();
    for (Table table : tables) {
      long tooWide = table.rows().stream().filter(Row::tooWide).count();
      if (tooWide > 0 && tooWide >= best.agreeing() && namedHeader(best) == null) {
        throw new BadInput(Limits.TOO_MANY_COLUMNS);
      }
    }
    Table log = textLog(best);
    if (log != null) {
      return settle(log, null);
    }
    if (options.delimiter() == null && best.agreeing() * 2 < best.rows().size()) {
      Table spaced = table(' ');
      tables.add(spaced);
      if ((spaced.agreeing() * 2 > spaced.rows().size() && namedHeader(best) == null)
          || (best.agreeing() == 0 && wideHeader(spaced) != null)) {
        best = spaced;
      }
    }
    tables.add(0, best);
    if (options.header() == null && options.columns().isEmpty()) {
      for (Table table : tables) {
        Row header = namedHeader(table);
        if (header != null) {
          return settle(table, header);
        }
      }
    }
    return settle(best, likelyHeader(best));
  }

  /** Null unless the lines are a log's, which the likeliest delimiter would misread. */
  private @Nullable Table textLog(Table best) throws IOException {
    TextLog log = new TextLog(head);
    if (Boolean.TRUE.equals(options.header()) || !log.startsWithTimes()) {
      return null;
    }
    boolean delimited =
        best.agreeing() * 2 >= best.rows().size()
            && !log.hasCommaMilliseconds()
            && (timeColumn(DelimitedFormat.unnamedColumns(best.width(), options, selection)) != 0
                || isTime(best.rows().get(0).cell(0)));
    if (options.delimiter() == null ? delimited : options.delimiter() != ' ') {
      return null;
    }
    Table spaced = table(' ');
    boolean even = spaced.agreeing() * 2 > spaced.rows().size();
    if (even && !log.hasLevels()) {
      return log.hasCommaMilliseconds() ? spaced : null;
    }
    List<String> columns =
        new ArrayList<>(
            DelimitedFormat.unnamedColumns(
                Math.max(even ? spaced.width() : 2, lastNumberedColumn()), options, selection));
    if (options.columns().isEmpty()) {
      columns.add("");
    }
    DelimitedFormat format = even ? spaced.format() : spaced.format().with(Quoting.NONE);
    return table(
        format.withColumns(columns, 0, -1).with(new DelimitedFormat.Spaced(true, true, true)));
  }

  private int lastNumberedColumn() {
    return selection.fields().stream()
        .flatMap(field -> field.parts().stream())
        .filter(Selection.Field::isColumnNumber)
        .mapToInt(
            field -> Math.min(Limits.COLUMNS - 1, Integer.parseInt(field.names().get(0).strip())))
        .max()
        .orElse(0);
  }

  /** The first row that has every field which was asked for by name. */
  private @Nullable Row namedHeader(Table table) {
    List<Selection.Field> named = namedFields();
    return named.isEmpty()
        ? null
        : table.rows().stream()
            .limit(MOST_TITLE_ROWS)
            .filter(
                row ->
                    named.stream()
                        .allMatch(field -> field.isAmong(part -> part.columnIn(row.cells()) >= 0)))
            .findFirst()
            .orElse(null);
  }

  /** The first full row, if it holds only words. */
  private @Nullable Row likelyHeader(Table table) {
    if (options.header() != null) {
      return options.header() && !table.rows().isEmpty() ? table.rows().get(0) : null;
    }
    int width = table.width();
    boolean expected =
        options.columns().isEmpty()
            && (!namedFields().isEmpty()
                || selection.time() != null
                || table.rows().stream().anyMatch(Row::hasData));
    if (!expected) {
      return null;
    }
    Row full =
        table.rows().stream()
            .filter(
                row ->
                    row.cells().size() == width
                        && row.cells().stream().filter(cell -> !cell.isEmpty()).count() * 2 > width)
            .findFirst()
            .filter(this::isWords)
            .orElse(null);
    if (full != null || table.rows().isEmpty()) {
      return full;
    }
    Row first = table.rows().get(0);
    boolean aboveRowNames =
        first.startsQuoted() && first.cells().size() == width - 1 && isWords(first);
    return aboveRowNames && !options.wantsColumns(selection) ? first : wideHeader(table);
  }

  /** A first row of words above rows that leave cells out, or whose date and time are joined. */
  private @Nullable Row wideHeader(Table table) {
    if (table.rows().size() < 2
        || !isWords(table.rows().get(0))
        || table.rows().get(0).cells().contains("")) {
      return null;
    }
    Row first = table.rows().get(0);
    int width = new Table(table.format(), table.below(first)).width();
    boolean fits =
        table.format().delimiter() == ' '
            ? first.cells().size() == width + 1 && !options.wantsColumns(selection)
            : first.cells().size() > width;
    return fits && width > 1 ? first : null;
  }

  private boolean isWords(Row row) {
    return !row.hasData() && row.cells().stream().noneMatch(this::isTime);
  }

  private boolean isTime(String cell) {
    try {
      var unused = times.read(cell);
      return true;
    } catch (Unreadable e) {
      return e.concernsFile();
    }
  }

  private List<Selection.Field> namedFields() {
    return selection.fields().stream()
        .filter(field -> !field.parts().stream().allMatch(Selection.Field::isColumnNumber))
        .toList();
  }

  private Dialect settle(Table sniffed, @Nullable Row header) throws IOException {
    if (header != null && header.nextOffset() >= Head.BYTES) {
      throw new BadInput("the header does not end within the limit of 256 KiB");
    }
    boolean endsInText = sniffed.format().spaced().endsInText();
    List<String> names =
        endsInText
            ? sniffed.format().columns()
            : header == null || !options.columns().isEmpty()
                ? DelimitedFormat.unnamedColumns(sniffed.width(), options, selection)
                : header.cells().stream().map(String::strip).toList();
    Table table = sniffed;
    if (table.format().delimiter() == ' ' && !endsInText) {
      Table apart = table(table.format().with(new DelimitedFormat.Spaced(false, true, false)));
      table =
          fitting(apart, header, names.size()) > fitting(table, header, names.size())
                  && (header != null || !options.columns().isEmpty())
              ? apart
              : table;
    }
    List<Row> rows = table.below(header);
    if (header != null && options.columns().isEmpty() && hasRowNames(header, rows)) {
      names = Stream.concat(Stream.of(""), names.stream()).toList();
      head.notes.add("each row starts with a name of its own, for which the header has no column");
    }
    int time = timeColumn(names);
    DelimitedFormat format =
        table.format().withColumns(names, header == null ? 0 : header.line(), time);
    if (format.delimiter() == ' ') {
      format =
          format.with(
              new DelimitedFormat.Spaced(
                  format.spaced().joinsDateAndTime(), zoneFollows(time, header, rows), endsInText));
    }
    if (header == null) {
      return head.in(format);
    }
    if (header.line() - 1 > options.skipLines()) {
      head.notes.add("skipped " + (header.line() - 1) + " line(s) above the header");
    }
    return head.in(format, header.nextOffset(), header.nextLine());
  }

  private static long fitting(Table table, @Nullable Row header, int width) {
    return table.below(header).stream().filter(row -> row.cells().size() == width).count();
  }

  private int timeColumn(List<String> names) {
    Selection.Field time = selection.time();
    if (time == null) {
      return -1;
    }
    int whole = time.columnIn(names);
    return whole >= 0 ? whole : time.parts().get(time.parts().size() - 1).columnIn(names);
  }

  /**
   * R writes a name before each row, and none above them. An unquoted comma must not pass as that.
   */
  private boolean hasRowNames(Row header, List<Row> all) {
    // The last row may be cut off.
    List<Row> rows = all.size() > 1 ? all.subList(0, all.size() - 1) : all;
    int width = header.cells().size();
    if (rows.stream().anyMatch(row -> row.cells().size() != width + 1)
        || rows.stream().allMatch(row -> row.cell(width).isEmpty())
        || rows.stream().map(row -> row.cell(0)).distinct().count() < rows.size()) {
      return false;
    }
    int time = timeColumn(header.cells());
    if (time < 0) {
      return header.startsQuoted() && rows.stream().allMatch(Row::startsQuoted);
    }
    return rows.stream().anyMatch(row -> isRealTime(row.cell(time + 1)))
        && rows.stream().noneMatch(row -> isRealTime(row.cell(time)));
  }

  private boolean isRealTime(String cell) {
    return cell.matches(".*\\d[-/:]\\d.*")
        || (isTime(cell) && !cell.matches("[-+]?\\d{1,8}(\\.\\d*)?"));
  }

  private boolean zoneFollows(int time, @Nullable Row header, List<Row> rows) {
    List<String> zones =
        rows.stream()
            .map(row -> DelimitedReader.zoneIn(row.cell(time + 1)))
            .filter(Objects::nonNull)
            .toList();
    // Under a name such as "amount", -1000 is not the offset of Hawaii.
    boolean amounts =
        header != null
            && !ZONE_COLUMN.matcher(header.cell(time + 1)).matches()
            && zones.stream().allMatch(zone -> zone.matches("[-+]1\\d(\\d\\d)?"));
    boolean follows = time >= 0 && !amounts && zones.size() * 2 > rows.size();
    if (follows && rows.stream().anyMatch(row -> !TimeReader.isEpoch(row.cell(time)))) {
      head.notes.add("column " + (time + 2) + " is taken as the zone of the time before it");
    }
    return follows || rows.isEmpty();
  }

  private Table table(char delimiter) throws IOException {
    DelimitedFormat format = DelimitedFormat.of(delimiter, options);
    Table usual = table(format);
    if (format.quoting().backslash() != null
        || !head.text().contains("\\" + (char) format.quoting().mark())) {
      return usual;
    }
    Table escaped = table(format.with(format.quoting().withBackslashes()));
    return escaped.rows().size() - escaped.agreeing() < usual.rows().size() - usual.agreeing()
        ? escaped
        : usual;
  }

  private Table table(DelimitedFormat format) throws IOException {
    Framer framer = head.framer(format);
    Cells cells = format.cells();
    List<Row> rows = new ArrayList<>();
    for (Frame frame = framer.next();
        frame != null && rows.size() < MOST_ROWS;
        frame = framer.next()) {
      boolean splits =
          cells.countIn(new String(frame.bytes(), Charset.forName(head.charset)).getBytes(UTF_8))
              > 0;
      List<String> all = splits ? cells.all() : List.of();
      if (!splits || !String.join("", all).isBlank()) {
        rows.add(
            new Row(
                all,
                cells.isQuoted(0),
                !splits && cells.count() == Limits.COLUMNS,
                frame.position(),
                framer.offset(),
                framer.line()));
      }
    }
    return new Table(format, rows);
  }
}
