package dev.tidemark.cli;

import dev.tidemark.internal.format.BadInput;
import dev.tidemark.internal.format.Conventions;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.TimeReader;
import dev.tidemark.internal.format.Unreadable;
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
      description = "A pattern such as 'dd/MM/yyyy HH:mm', or s, ms, us, ns or excel.")
  @Nullable String timeFormat;

  @Option(
      names = "--zone",
      paramLabel = "ZONE",
      description = "The zone of times without one, and of windows of whole days (default: UTC).")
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

  ReadOptions read() {
    if (encoding != null
        && !(encoding.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(encoding))) {
      throw new BadInput(
          "--encoding '" + encoding + "' is unknown; try UTF-8, UTF-16LE or windows-1252");
    }
    if (skipLines < 0) {
      throw new BadInput("--skip-lines must not be negative");
    }
    Conventions conventions = new Conventions(timeFormat, zone, dateOrder, clockChange, decimal);
    var unused = new TimeReader(conventions);
    return new ReadOptions(
        encoding,
        delimiter == null ? null : character(delimiter),
        header,
        skipLines,
        List.copyOf(columns),
        conventions);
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
