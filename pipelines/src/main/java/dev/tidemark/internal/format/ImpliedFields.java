package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.FieldPaths;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Value;
import java.net.URLDecoder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Gives each record of a file the fields that it lacks, such as those in its folders' names. */
public final class ImpliedFields extends FieldReader.Forwarding {
  private static final String HIVE_NULL = "__HIVE_DEFAULT_PARTITION__";

  private record Slot(int inDelegate, @Nullable Value implied) {}

  private final FieldReader fields;
  private final Map<String, String> implied;
  private final List<Slot> slots = new ArrayList<>();

  ImpliedFields(FieldReader fields, Map<String, String> implied) {
    this.fields = fields;
    this.implied = implied;
  }

  /** The fields of folders such as {@code shop=north}, if the job reads any of them. */
  public static Map<String, String> ofFolders(Location file, Selection selection) {
    Map<String, String> found = new LinkedHashMap<>();
    Deque<String> folders = new ArrayDeque<>();
    for (Location folder = file.parent(); folder != null; folder = folder.parent()) {
      folders.push(folder.name());
    }
    for (String folder : folders) {
      String[] parts = folder.split("=", 2);
      if (parts.length == 2 && !parts[0].isEmpty()) {
        found.put(unescape(parts[0]), parts[1].equals(HIVE_NULL) ? "" : unescape(parts[1]));
      }
    }
    boolean read =
        selection.fields().stream()
            .flatMap(field -> field.parts().stream())
            .anyMatch(field -> valueOf(field.names(), found) != null);
    return read ? found : Map.of();
  }

  private static String unescape(String name) {
    try {
      return URLDecoder.decode(name.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      return name;
    }
  }

  private static @Nullable String valueOf(List<String> names, Map<String, String> among) {
    for (String name : names) {
      for (Map.Entry<String, String> field : among.entrySet()) {
        if (FieldPaths.normal(field.getKey()).equals(FieldPaths.normal(name))) {
          return field.getValue();
        }
      }
    }
    return null;
  }

  @Override
  protected FieldReader delegate() {
    return fields;
  }

  @Override
  protected int inDelegate(int slot) {
    return slots.get(slot).inDelegate();
  }

  @Override
  public int slot(Selection.Field field) {
    return add(field, fields::slot);
  }

  @Override
  public int optionalSlot(Selection.Field field) {
    return add(field, fields::optionalSlot);
  }

  private int add(Selection.Field field, ToIntFunction<Selection.Field> register) {
    String text = valueOf(field.names(), implied);
    Value value = text == null ? null : new Value.Text(text, false);
    try {
      slots.add(new Slot(register.applyAsInt(field), value));
    } catch (MissingField e) {
      if (value == null) {
        throw e;
      }
      slots.add(new Slot(-1, value));
    }
    return slots.size() - 1;
  }

  @Override
  public @Nullable Value value(int slot) {
    Value own = super.value(slot);
    return own != null ? own : slots.get(slot).implied();
  }

  @Override
  public RecordText whole() {
    RecordText own = fields.whole();
    Map<String, String> all = implied;
    return () -> withImplied(own, all);
  }

  private static byte[] withImplied(RecordText own, Map<String, String> implied) {
    List<String> names =
        implied.keySet().stream()
            .filter(name -> !"".equals(implied.get(name)) && own.field(name) == null)
            .toList();
    // After the record's own fields, so that columns keep their numbers.
    return Json.merged(own.json(), Json.object(names, names.stream().map(implied::get).toList()));
  }
}
