package dev.tidemark.internal.format.text;

import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.LineFramer;
import dev.tidemark.internal.format.Quoting;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows of cells, as in CSV. Text without names has numbered columns.
 *
 * @param headerLine the line of the header, or 0 if there is none
 * @param timeColumn the column of the event time, from 0, or -1 if there is none
 */
public record DelimitedFormat(
    char delimiter,
    Quoting quoting,
    List<String> columns,
    long headerLine,
    int timeColumn,
    Spaced spaced)
    implements Format {
  /**
   * How the cells lie where spaces separate them.
   *
   * @param endsInText whether the last column takes the rest of the line
   */
  record Spaced(boolean joinsDateAndTime, boolean zoneFollows, boolean endsInText)
      implements Serializable {
    static final Spaced USUAL = new Spaced(true, true, false);
  }

  /** Rows of which no more is known yet than the options say. */
  public static DelimitedFormat of(char delimiter, ReadOptions options) {
    return new DelimitedFormat(delimiter, options.quoting(), List.of(), 0, -1, Spaced.USUAL);
  }

  DelimitedFormat with(Quoting newQuoting) {
    return new DelimitedFormat(delimiter, newQuoting, columns, headerLine, timeColumn, spaced);
  }

  DelimitedFormat with(Spaced newSpaced) {
    return new DelimitedFormat(delimiter, quoting, columns, headerLine, timeColumn, newSpaced);
  }

  public DelimitedFormat withColumns(List<String> names, long newHeaderLine, int newTimeColumn) {
    return new DelimitedFormat(delimiter, quoting, names, newHeaderLine, newTimeColumn, spaced);
  }

  public static List<String> unnamedColumns(int width, ReadOptions options, Selection selection) {
    if (!options.columns().isEmpty()) {
      return options.columns();
    }
    return width == selection.usualColumns().size()
        ? selection.usualColumns()
        : IntStream.rangeClosed(1, width).mapToObj(String::valueOf).toList();
  }

  public Cells cells() {
    return new Cells(delimiter, quoting, spaced, Math.max(columns.size(), 1));
  }

  @Override
  public Framer framer(InputStream in, long offset, long line, @Nullable String comment) {
    return new LineFramer(in, offset, line, comment, delimiter, quoting);
  }

  @Override
  public FieldReader fields() {
    return new DelimitedReader(this);
  }

  @Override
  public boolean suggestsDecimalComma() {
    return delimiter == ';';
  }

  @Override
  public List<String> asOptions() {
    List<String> options =
        new ArrayList<>(
            List.of(
                "--delimiter",
                delimiter == '\t' ? "tab" : delimiter == ' ' ? "space" : String.valueOf(delimiter),
                headerLine > 0 ? "--header" : "--no-header"));
    if (headerLine > 1) {
      options.addAll(List.of("--skip-lines", String.valueOf(headerLine - 1)));
    }
    options.addAll(quoting.asOptions());
    return options;
  }
}
