package dev.tidemark.internal.format.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.LineFramer;
import dev.tidemark.internal.format.MissingField;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A format in which each line is one record with the same named fields. */
public abstract class LineFormat implements Format {
  private static final long serialVersionUID = 1;

  /** The logs that need no option. */
  public static List<LineFormat> logs() {
    return List.of(new AccessLogFormat(), new SyslogFormat());
  }

  abstract List<String> names();

  /** The fields of a line, or null if it is not of this format. */
  public abstract @Nullable List<String> split(String line);

  /** Why a line that cannot be split is rejected. */
  abstract String mismatch();

  public final boolean has(Selection.Field field) {
    return field.isAmong(part -> part.columnIn(names()) >= 0);
  }

  /** Whether an input's first lines are of this format, and no header says otherwise. */
  public final boolean fits(Head head) {
    List<String> lines = head.lines();
    return !head.wantsColumns()
        && lines.stream().filter(line -> split(line) != null).count() * 2 > lines.size()
        && (split(lines.get(0)) != null || head.selection.fields().stream().allMatch(this::has));
  }

  @Override
  public final Framer framer(InputStream in, long offset, long line, @Nullable String comment) {
    return new LineFramer(in, offset, line, comment);
  }

  @Override
  public final FieldReader fields() {
    return new FieldReader() {
      private List<String> values = List.of();
      private boolean unfinished;

      @Override
      public int slot(Selection.Field field) {
        int index = field.columnIn(names());
        if (index < 0) {
          throw new MissingField(field, field.missingFrom(names()));
        }
        return index;
      }

      @Override
      public boolean read(Frame record) {
        String line = new String(record.bytes(), UTF_8);
        if (line.isBlank()) {
          return false;
        }
        List<String> split = split(line);
        if (split == null) {
          throw new Unreadable(mismatch());
        }
        values = split;
        unfinished = !record.endsWithLineBreak() && line.endsWith(values.get(values.size() - 1));
        return true;
      }

      @Override
      public Value value(int slot) {
        return new Value.Text(values.get(slot), false);
      }

      @Override
      public boolean mayBeCutOff(int slot) {
        return unfinished && slot == values.size() - 1;
      }

      @Override
      public List<String> names() {
        return LineFormat.this.names();
      }

      @Override
      public RecordText whole() {
        List<String> record = values;
        return () -> Json.object(names(), record);
      }
    };
  }
}
