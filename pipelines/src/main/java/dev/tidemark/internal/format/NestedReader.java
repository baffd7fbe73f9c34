package dev.tidemark.internal.format;

import dev.tidemark.internal.record.FieldPaths;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.record.JsonScanner;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of JSON objects and of typed records, by dotted path. */
public final class NestedReader implements FieldReader {
  private final boolean geoJson;
  private final FieldPaths paths = new FieldPaths();
  private final JsonScanner scanner = new JsonScanner(paths);
  private Frame record = new Frame(new byte[0], 0, null);

  public NestedReader(boolean geoJson) {
    this.geoJson = geoJson;
  }

  @Override
  public int slot(Selection.Field field) {
    List<String> names = new ArrayList<>(field.names());
    if (geoJson) {
      field.names().forEach(name -> names.add(FieldPaths.PROPERTIES + name.strip()));
    }
    return paths.slot(names);
  }

  @Override
  public boolean read(Frame frame) {
    record = frame;
    Frame.Typed typed = frame.typed();
    if (typed != null) {
      paths.fill(typed.fields());
      return true;
    }
    byte[] bytes = frame.buffer();
    // Lines copied out of an array keep their commas.
    if (frame.size() > 1 && bytes[frame.to() - 1] == ',' && bytes[frame.to() - 2] == '}') {
      record = frame.withBytes(Arrays.copyOfRange(bytes, frame.from(), frame.to() - 1));
    }
    return scanner.scan(record.buffer(), record.from(), record.to());
  }

  @Override
  public @Nullable Value value(int slot) {
    return paths.value(slot);
  }

  @Override
  public @Nullable List<Value> elements(int slot) {
    return paths.elements(slot);
  }

  @Override
  public List<String> names() {
    return Json.paths(record.bytes());
  }

  @Override
  public RecordText whole() {
    Frame.Typed typed = record.typed();
    if (typed != null) {
      return typed.whole();
    }
    byte[] json = record.bytes();
    return scanner.isCompact() ? () -> json : () -> Json.compact(json);
  }
}
