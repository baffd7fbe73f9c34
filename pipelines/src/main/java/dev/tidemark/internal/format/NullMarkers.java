package dev.tidemark.internal.format;

import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Value;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads markers such as {@code NULL} as empty fields, and as null in the whole record. */
final class NullMarkers extends FieldReader.Forwarding {
  private final FieldReader fields;
  private final Set<String> markers;

  NullMarkers(FieldReader fields, Set<String> markers) {
    this.fields = fields;
    this.markers = markers;
  }

  @Override
  protected FieldReader delegate() {
    return fields;
  }

  @Override
  public @Nullable Value value(int slot) {
    Value value = fields.value(slot);
    return value != null && markers.contains(value.text()) ? Value.Text.EMPTY : value;
  }

  @Override
  public RecordText whole() {
    RecordText marked = fields.whole();
    return () -> Json.withNulls(marked.json(), markers);
  }
}
