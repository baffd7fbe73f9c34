package dev.tidemark.internal.format.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.LineFramer;
import dev.tidemark.internal.format.Quoting;
import dev.tidemark.internal.format.SectionReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Logs that name their columns in a {@code #Fields:} line, as in the W3C format, or in Zeek's
 * {@code #fields}. A later such line changes the columns from there on.
 */
public record DirectiveFormat(List<String> nullMarkers) implements Format {
  private static final Pattern FIELDS = Pattern.compile("(?is)#\\s?fields(?::\\s*|\\t)(\\S.*)");
  private static final Pattern NULL_MARKER = Pattern.compile("#(?:unset|empty)_field\\t(.+)");

  public static @Nullable Dialect recognise(Head head) {
    List<String> directives =
        head.text()
            .lines()
            .filter(line -> !line.isBlank())
            .takeWhile(line -> line.startsWith("#"))
            .toList();
    if (head.wantsColumns()
        || directives.stream().noneMatch(line -> FIELDS.matcher(line).matches())) {
      return null;
    }
    return head.in(
        new DirectiveFormat(
            directives.stream()
                .map(NULL_MARKER::matcher)
                .filter(Matcher::matches)
                .map(marker -> marker.group(1))
                .toList()));
  }

  @Override
  public Framer framer(InputStream in, long offset, long line, @Nullable String comment) {
    return new SectionFramer(
        new LineFramer(in, offset, line, "#".equals(comment) ? null : comment));
  }

  @Override
  public FieldReader fields() {
    return new SectionReader();
  }

  @Override
  public boolean canStartAnywhere() {
    return false;
  }

  /** Marks each row with the columns that were last named. */
  private static final class SectionFramer implements Framer {
    private final Framer lines;
    private String names = "";
    private @Nullable Format section;

    SectionFramer(Framer lines) {
      this.lines = lines;
    }

    @Override
    public @Nullable Frame next() throws IOException {
      for (Frame frame = lines.next(); frame != null; frame = lines.next()) {
        byte[] row = frame.bytes();
        if (frame.problem() != null) {
          return frame;
        }
        if (row.length > 0 && row[0] != '#') {
          section = section == null ? sectionOf(new String(row, UTF_8)) : section;
          return frame.inSection(section);
        }
        Matcher directive = FIELDS.matcher(new String(row, UTF_8));
        if (directive.matches() && !directive.group(1).strip().equals(names)) {
          names = directive.group(1).strip();
          section = null;
        }
      }
      return null;
    }

    /** Some servers put spaces between the names and tabs between the values. */
    private Format sectionOf(String firstRow) {
      char delimiter =
          firstRow.contains("\t") || names.contains("\t") ? '\t' : names.contains(",") ? ',' : ' ';
      return new DelimitedFormat(
          delimiter,
          delimiter == '\t' ? Quoting.NONE : Quoting.DETECT,
          List.of(names.split(delimiter == ',' ? "\\s*,\\s*" : "\\s+", -1)),
          1,
          -1,
          new DelimitedFormat.Spaced(false, false, false));
    }

    @Override
    public long offset() {
      return lines.offset();
    }

    @Override
    public long line() {
      return lines.line();
    }
  }
}
