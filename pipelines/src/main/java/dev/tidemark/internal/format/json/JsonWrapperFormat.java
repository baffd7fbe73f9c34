package dev.tidemark.internal.format.json;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.NestedReader;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.FieldPaths;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Records in an array inside a JSON document, such as an API's reply or GeoJSON. Several documents
 * may follow each other.
 *
 * @param path the array's dotted path
 * @param guessedBy the fields by which the array was chosen; none if the user named it
 * @param inherited the paths of the wrapper's own fields that each record is given
 */
public record JsonWrapperFormat(
    String path, List<Selection.Field> guessedBy, List<String> inherited) implements Format {
  private static final String NO_WRAPPER = ".";
  private static final String GEO_JSON = "features";

  public static @Nullable Dialect recognise(Head head) throws IOException {
    String named = head.options.records();
    if (named != null) {
      return named.equals(NO_WRAPPER)
          ? null
          : head.in(
              of(FieldPaths.normal(named), List.of(), new Outline(head.rest()), head.selection));
    }
    if (head.options.delimiter() != null || !head.text().stripLeading().startsWith("{")) {
      return null;
    }
    List<Selection.Field> wanted = new ArrayList<>(head.selection.key());
    if (head.selection.time() != null) {
      wanted.add(head.selection.time());
    }
    Outline outline = new Outline(head.rest());
    boolean alone = head.isComplete && outline.documents == 1;
    List<String> arrays =
        outline.arrays.entrySet().stream()
            .filter(array -> !wanted.isEmpty() && Outline.has(array.getValue(), wanted))
            .map(Map.Entry::getKey)
            .toList();
    if (!wanted.isEmpty() && Outline.has(outline.fields, wanted)) {
      if (alone && !arrays.isEmpty()) {
        head.notes.add(
            "read as one record; for the records inside it, give --records " + arrays.get(0));
      }
      return null;
    }
    if (arrays.isEmpty()) {
      arrays = outline.arraysThatComplete(wanted);
    }
    if (arrays.isEmpty()
        && alone
        && (outline.elements > 1 || outline.arrays.containsKey(GEO_JSON))) {
      arrays = List.copyOf(outline.arrays.keySet());
    }
    if (arrays.size() > 1) {
      throw new BadInput(several(arrays));
    }
    if (arrays.isEmpty()) {
      return null;
    }
    head.notes.add("the records are in the array '" + arrays.get(0) + "' (--records changes that)");
    return head.in(of(arrays.get(0), wanted, outline, head.selection));
  }

  /** A field is the wrapper's only if no record in the outline has one of that name. */
  private static JsonWrapperFormat of(
      String path, List<Selection.Field> guessedBy, Outline outline, Selection selection) {
    Set<String> own = outline.arrays.getOrDefault(path, Set.of());
    List<String> inherited =
        selection.fields().stream()
            .flatMap(field -> field.parts().stream())
            .filter(field -> !own.isEmpty() && !Outline.has(own, List.of(field)))
            .flatMap(field -> field.names().stream().map(FieldPaths::normal))
            .filter(outline.fields::contains)
            .toList();
    return new JsonWrapperFormat(path, guessedBy, inherited);
  }

  static String several(List<String> arrays) {
    return "several arrays could hold the records ("
        + arrays.stream().limit(20).collect(Collectors.joining(", "))
        + "); name one with --records";
  }

  @Override
  public Framer framer(InputStream in, long offset, long line, @Nullable String comment) {
    return new ArrayFramer(this, in, offset, line);
  }

  @Override
  public FieldReader fields() {
    return new NestedReader(path.endsWith(GEO_JSON));
  }

  @Override
  public boolean canStartAnywhere() {
    return false;
  }

  @Override
  public boolean needsWholeScan() {
    return !guessedBy.isEmpty();
  }

  @Override
  public String positionUnit() {
    return "byte";
  }

  @Override
  public List<String> asOptions() {
    return List.of("--records", path);
  }
}
