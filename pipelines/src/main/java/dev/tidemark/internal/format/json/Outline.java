package dev.tidemark.internal.format.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.FieldPaths;
import dev.tidemark.internal.record.Json;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The paths in some JSON documents, as far as they can be read. */
final class Outline {
  private static final int MOST_DOCUMENTS = 200;

  final Set<String> fields = new HashSet<>();

  /** The arrays of objects, with the fields of those objects. */
  final Map<String, Set<String>> arrays = new LinkedHashMap<>();

  int documents;
  int elements;

  Outline(InputStream in) throws IOException {
    try (JsonParser parser = Json.FACTORY.createParser(in)) {
      while (documents < MOST_DOCUMENTS && parser.nextToken() == JsonToken.START_OBJECT) {
        documents++;
        addObject(parser, "", fields, true);
      }
    } catch (JsonProcessingException e) {
      // The head of an input may end anywhere.
    }
  }

  /** The arrays whose objects have those of the fields that the wrapper lacks. */
  List<String> arraysThatComplete(List<Selection.Field> wanted) {
    List<Selection.Field> lacking =
        wanted.stream().filter(field -> !has(fields, List.of(field))).toList();
    return arrays.entrySet().stream()
        .filter(array -> !lacking.isEmpty() && has(array.getValue(), lacking))
        .map(Map.Entry::getKey)
        .toList();
  }

  private void addObject(JsonParser parser, String prefix, Set<String> into, boolean outer)
      throws IOException {
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      String path = prefix + FieldPaths.normal(name);
      JsonToken token = parser.nextToken();
      if (token == JsonToken.START_OBJECT) {
        addObject(parser, path + ".", into, outer);
      } else if (token != JsonToken.START_ARRAY) {
        into.add(path);
      } else if (outer) {
        addArray(parser, path);
      } else {
        parser.skipChildren();
      }
    }
  }

  private void addArray(JsonParser parser, String path) throws IOException {
    for (JsonToken token = parser.nextToken();
        token != JsonToken.END_ARRAY;
        token = parser.nextToken()) {
      if (token == JsonToken.START_OBJECT) {
        elements++;
        addObject(parser, "", arrays.computeIfAbsent(path, unused -> new HashSet<>()), false);
      } else {
        parser.skipChildren();
      }
    }
  }

  static boolean has(Set<String> paths, List<Selection.Field> wanted) {
    return wanted.stream()
        .allMatch(
            field ->
                field.isAmong(
                    part ->
                        part.names().stream()
                            .map(FieldPaths::normal)
                            .anyMatch(
                                name ->
                                    paths.contains(name)
                                        || paths.contains(FieldPaths.PROPERTIES + name))));
  }
}
