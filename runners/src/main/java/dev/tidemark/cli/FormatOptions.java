package dev.tidemark.cli;

import dev.tidemark.internal.format.Quoting;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.text.PatternFormat;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.spelling.Conventions;
import dev.tidemark.internal.record.spelling.TimeReader;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Options that settle how an input is read, where its content does not. */
final class FormatOptions {
  @Option(
      names = "--time-format",
      paramLabel = "FORMAT",
      description =
          "A pattern such as 'dd/MM/yyyy HH:mm' or '%%d/%%m/%%Y', or s, ms, us, ns, days, excel, ticks or filetime.")
  @Nullable String timeFormat;

  @Option(
      names = "--zone",
      paramLabel = "ZONE",
      description = "The zone of times without one, and of calendar windows (default: UTC).")
  ZoneId zone = ZoneOffset.UTC;

  @Option(
      names = "--clock-change",
      paramLabel = "earlier|later",
      description = "Which instant a skipped or repeated local time means (default: reject it).")
  Conventions.@Nullable ClockChange clockChange;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy",
      description = "Whether days or months come first.")
  Conventions.@Nullable DateOrder dateOrder;

  @Option(names = "--decimal", paramLabel = "point|comma", description = "The decimal sign.")
  Conventions.@Nullable Decimal decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of text without a byte-order mark.")
  @Nullable String encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "One character, or tab or space.")
  @Nullable String delimiter;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether the first row holds the names.")
  @Nullable Boolean header;

  @Option(
      names = "--skip-lines",
      paramLabel = "N",
      description = "Lines to skip before the header or first record.")
  int skipLines;

  @Option(
      names = "--columns",
      split = ",",
      paramLabel = "NAME",
      description = "Names for the columns of delimited text.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--year",
      paramLabel = "YEAR",
      description = "The year of the first line, where times have none.")
  @Nullable Integer year;

  @Option(
      names = "--quote",
      paramLabel = "CHAR",
      description = "The mark around quoted cells, or none (default: \").")
  @Nullable String quote;

  @Option(
      names = "--escape",
      paramLabel = "double|backslash",
      description = "How a quotation mark is written inside a quoted cell.")
  @Nullable Escape escape;

  @Option(
      names = "--comment",
      paramLabel = "TEXT",
      description = "Skip lines that start with this.")
  @Nullable String comment;

  @Option(
      names = "--null",
      paramLabel = "TEXT",
      description = "A value that stands for no value, such as NULL; repeatable.")
  List<String> nulls = new ArrayList<>();

  @Option(
      names = "--pattern",
      paramLabel = "REGEX",
      description = "Read lines by a regular expression, whose named groups are the fields.")
  @Nullable String pattern;

  @Option(
      names = "--records",
      paramLabel = "PATH",
      description = "The array that holds the records in a JSON document.")
  @Nullable String records;

  @Option(
      names = "--member",
      paramLabel = "GLOB",
      description = "The files to read in a zip or tar archive.")
  @Nullable String member;

  enum Escape {
    DOUBLE,
    BACKSLASH
  }

  ReadOptions read() {
    if (year != null && (year < 1000 || year > 9999)) {
      throw new BadInput("--year takes a year of four digits, but was " + year);
    }
    if (pattern != null) {
      var unused = new PatternFormat(pattern);
    }
    if (comment != null && comment.isEmpty()) {
      throw new BadInput("--comment must not be empty");
    }
    if (quote != null
        && (!quote.matches("none|\\p{Punct}") || quote.equals("\\") || quote.equals(delimiter))) {
      throw new BadInput(
          "--quote takes one punctuation mark other than the delimiter, or none, but was '"
              + quote
              + "'");
    }
    if (encoding != null
        && !(encoding.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(encoding))) {
      throw new BadInput(
          "--encoding '" + encoding + "' is unknown; try UTF-8, UTF-16LE or windows-1252");
    }
    if (skipLines < 0) {
      throw new BadInput("--skip-lines must not be negative");
    }
    Conventions conventions =
        new Conventions(timeFormat, zone, dateOrder, clockChange, decimal, year);
    var unused = new TimeReader(conventions);
    return new ReadOptions(
        encoding,
        delimiter == null ? null : character(delimiter),
        header,
        skipLines,
        List.copyOf(columns),
        conventions,
        new Quoting(
            quote == null
                ? null
                : quote.equals("none")
                    ? Character.valueOf(Quoting.NO_MARK)
                    : Character.valueOf(quote.charAt(0)),
            escape == null ? null : escape == Escape.BACKSLASH),
        comment,
        List.copyOf(nulls),
        pattern,
        records,
        member);
  }

  /** Reads a time that was given as an option. */
  long time(String option, String text) {
    try {
      return new TimeReader(new Conventions(null, zone, dateOrder, clockChange, null)).read(text);
    } catch (Unreadable e) {
      throw new BadInput(
          option + " takes a time such as 2024-05-01T12:00:00Z, but was '" + text + "'", e);
    }
  }

  private static char character(String name) {
    String text = Map.of("tab", "\t", "\\t", "\t", "space", " ").getOrDefault(name, name);
    if (!text.matches("[\\x01-\\x7F&&[^\"\\r\\n]]")) {
      throw new BadInput(
          "--delimiter takes one ASCII character, tab or space, but was '" + name + "'");
    }
    return text.charAt(0);
  }
}
