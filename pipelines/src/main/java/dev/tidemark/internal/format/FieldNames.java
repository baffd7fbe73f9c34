package dev.tidemark.internal.format;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Stream;

/** The names of the fields that a job has declared, which the records of one input share. */
public final class FieldNames {
  public static final FieldNames NONE = ofFurther(List.of());

  /** By the hashes of their bytes, so that decoded records share their names. */
  private static final AtomicReferenceArray<FieldNames> RECENT = new AtomicReferenceArray<>(61);

  /** Whether the records have no other fields. If they do, only the further names are kept. */
  final boolean only;

  final List<String> key;

  /** At most one. */
  final List<String> time;

  /** At most one. */
  final List<String> value;

  final List<String> further;
  final byte[] bytes;

  private FieldNames(
      boolean only, List<String> key, List<String> time, List<String> value, List<String> further) {
    this.only = only;
    this.key = key;
    this.time = time;
    this.value = value;
    this.further = further;
    ByteWriter out = new ByteWriter().flag(only);
    for (List<String> names : List.of(key, time, value, further)) {
      out.count(names.size());
      names.forEach(out::text);
    }
    bytes = out.toByteArray();
  }

  static FieldNames ofFurther(List<String> further) {
    return new FieldNames(false, List.of(), List.of(), List.of(), further);
  }

  /** A field that may have several names goes by its first. */
  public static FieldNames of(Selection selection) {
    List<String> further = selection.further().stream().map(Selection.Further::name).toList();
    return selection.only()
        ? new FieldNames(
            true,
            first(selection.key().stream()),
            first(Stream.ofNullable(selection.time())),
            first(Stream.ofNullable(selection.value())),
            further)
        : ofFurther(further);
  }

  private static List<String> first(Stream<Selection.Field> fields) {
    return fields.map(field -> field.names().get(0)).toList();
  }

  static FieldNames of(byte[] bytes) {
    int place = Math.floorMod(Arrays.hashCode(bytes), RECENT.length());
    FieldNames names = RECENT.get(place);
    if (names == null || !Arrays.equals(names.bytes, bytes)) {
      ByteReader in = new ByteReader(bytes);
      names = new FieldNames(in.flag(), list(in), list(in), list(in), list(in));
      RECENT.set(place, names);
    }
    return names;
  }

  private static List<String> list(ByteReader in) {
    List<String> names = new ArrayList<>();
    for (int left = in.size(); left > 0; left--) {
      names.add(in.text());
    }
    return List.copyOf(names);
  }

  boolean isSameAs(FieldNames other) {
    return other == this || Arrays.equals(bytes, other.bytes);
  }
}
