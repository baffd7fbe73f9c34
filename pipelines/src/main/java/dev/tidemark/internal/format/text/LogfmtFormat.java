package dev.tidemark.internal.format.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.LineFramer;
import dev.tidemark.internal.format.NestedReader;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Lines of {@code name=value} pairs, whose values are quoted if they have spaces. */
public record LogfmtFormat() implements Format {
  private static final String VALUE = "(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^\\s\"]\\S*+))?+";
  private static final Pattern PAIRS =
      Pattern.compile("(?s)(?:[\\w.@/-]++=" + VALUE + "(?:\\s++|$)){2}");
  private static final Pattern PAIR =
      Pattern.compile("(?s)\\G([^\\s=\"]++)(?:=" + VALUE + ")?+(?:\\s++|$)");
  private static final Pattern ESCAPE = Pattern.compile("\\\\([\"\\\\nrt]|u\\p{XDigit}{4})");

  public static @Nullable Dialect recognise(Head head) {
    List<String> lines = head.lines();
    return !head.wantsColumns()
            && lines.stream().filter(line -> PAIRS.matcher(line).lookingAt()).count() * 2
                > lines.size()
        ? head.in(new LogfmtFormat())
        : null;
  }

  @Override
  public Framer framer(InputStream in, long offset, long line, @Nullable String comment) {
    return new LineFramer(in, offset, line, comment);
  }

  @Override
  public FieldReader fields() {
    return new PairReader();
  }

  private static String unescape(String quoted) {
    return ESCAPE
        .matcher(quoted)
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    switch (escape.group(1).charAt(0)) {
                      case 'n' -> "\n";
                      case 'r' -> "\r";
                      case 't' -> "\t";
                      case 'u' ->
                          Character.toString(Integer.parseInt(escape.group(1).substring(1), 16));
                      default -> escape.group(1);
                    }));
  }

  private static final class PairReader extends FieldReader.Forwarding {
    private final FieldReader fields = new NestedReader(false);
    private @Nullable String unfinished;

    @Override
    protected FieldReader delegate() {
      return fields;
    }

    @Override
    public boolean read(Frame record) {
      String line = new String(record.bytes(), UTF_8).strip();
      List<String> names = new ArrayList<>();
      List<Value> values = new ArrayList<>();
      Matcher pair = PAIR.matcher(line);
      for (int end = 0; end < line.length(); end = pair.end()) {
        if (!pair.find()) {
          throw new Unreadable("not a line of name=value pairs");
        }
        names.add(pair.group(1));
        values.add(
            new Value.Text(
                pair.group(2) == null
                    ? Objects.toString(pair.group(3), "")
                    : unescape(pair.group(2)),
                false));
        unfinished = record.endsWithLineBreak() ? null : pair.group(3);
      }
      Value.Struct pairs = new Value.Struct(names, values);
      return !names.isEmpty()
          && fields.read(Frame.of(() -> pairs, record.size(), record.position()));
    }

    @Override
    public boolean mayBeCutOff(int slot) {
      return unfinished != null && unfinished.equals(text(slot));
    }
  }
}
