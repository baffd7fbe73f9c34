package dev.tidemark.internal.format.binary;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.record.FieldPaths;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.Converter;
import org.apache.parquet.io.api.GroupConverter;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.io.api.RecordMaterializer;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Assembles one Parquet row at a time, with lists as arrays and maps as structs. */
final class ParquetRows extends RecordMaterializer<ParquetRows> {
  private static final Value.Array NO_ELEMENTS = new Value.Array(List.of());

  private final Field root;
  private final Branch converter;
  private int leaves;

  /** No more than the length of the current row's JSON. Past the limit, values are dropped. */
  private int size;

  private Value row = NO_ELEMENTS;
  private @Nullable Unreadable problem;

  /**
   * @param elements the schema as the footer lists it: depth first
   * @param paths the fields to read, in their normal form; null for all
   */
  ParquetRows(List<SchemaElement> elements, @Nullable List<String> paths) {
    root = new Field(elements.iterator(), 0);
    if (paths != null) {
      Field first = root.children.get(0);
      root.children.removeIf(child -> !child.keepOnly(paths, ""));
      // Rows cannot be counted without a column.
      if (root.children.isEmpty()) {
        root.children.add(first);
      }
    }
    converter = new Branch(root, null, (node, bytes) -> row = node);
  }

  MessageType schema() {
    return new MessageType(root.name(), root.children.stream().map(Field::type).toList());
  }

  @Override
  public GroupConverter getRootConverter() {
    return converter;
  }

  @Override
  public ParquetRows getCurrentRecord() {
    return this;
  }

  int size() {
    return size;
  }

  /** Throws {@link Unreadable}. */
  Value.Struct row() {
    if (problem != null) {
      throw problem;
    }
    return TypedValues.withinLimit((Value.Struct) row, size);
  }

  private final class Field {
    final SchemaElement element;
    final List<Field> children = new ArrayList<>();
    final ParquetValues values;

    Field(Iterator<SchemaElement> elements, int depth) {
      element = elements.next();
      values = new ParquetValues(element);
      if (depth > Limits.JSON_DEPTH) {
        throw new Unreadable(
            "the fields nest deeper than the limit of " + Limits.JSON_DEPTH + " levels");
      }
      for (int i = 0; i < element.getNum_children(); i++) {
        children.add(new Field(elements, depth + 1));
      }
      if (children.isEmpty() && ++leaves > Limits.COLUMNS) {
        throw new Unreadable(Limits.TOO_MANY_COLUMNS);
      }
    }

    String name() {
      return element.getName();
    }

    boolean repeats() {
      return element.getRepetition_type() == FieldRepetitionType.REPEATED;
    }

    boolean isListOrMap() {
      return children.size() == 1
          && children.get(0).repeats()
          && (values.isList() || values.isMap());
    }

    /** Drops the members that no path leads to, and says whether one leads here. */
    boolean keepOnly(List<String> paths, String prefix) {
      String path = prefix + FieldPaths.normal(name());
      if (paths.contains(path)) {
        return true;
      }
      if (children.isEmpty() || repeats() || isListOrMap()) {
        return paths.stream().anyMatch(wanted -> wanted.startsWith(path + "."));
      }
      List<Field> kept =
          children.stream().filter(child -> child.keepOnly(paths, path + ".")).toList();
      if (!kept.isEmpty()) {
        children.retainAll(kept);
      }
      return !kept.isEmpty();
    }

    Type type() {
      Type.Repetition repetition = Type.Repetition.valueOf(element.getRepetition_type().name());
      if (!children.isEmpty()) {
        return new GroupType(repetition, name(), children.stream().map(Field::type).toList());
      }
      String physical = element.getType().name();
      return new PrimitiveType(
          repetition,
          PrimitiveType.PrimitiveTypeName.valueOf(
              physical.equals("BYTE_ARRAY") ? "BINARY" : physical),
          element.getType_length(),
          name());
    }
  }

  /** Takes each value of a field, with about how long its text is. */
  private interface Parent {
    void add(Value node, int bytes);
  }

  private final class Branch extends GroupConverter {
    private final Parent parent;
    private final List<String> names;
    private final Value[] absent;
    private final Converter[] converters;
    private final boolean isRoot;
    private final boolean isMap;

    /** Whether it stands for its only member, as a list does for its elements. */
    private final boolean isWrapper;

    private Value[] members = {};

    Branch(Field field, @Nullable Field outer, Parent parent) {
      this.parent = parent;
      List<Field> children = field.children;
      names = children.stream().map(Field::name).toList();
      absent =
          children.stream()
              .map(child -> child.repeats() ? NO_ELEMENTS : Value.Literal.NULL)
              .toArray(Value[]::new);
      isRoot = outer == null;
      isMap =
          !isRoot
              && field.isListOrMap()
              && field.values.isMap()
              && children.get(0).children.size() == 2
              && children.get(0).children.get(0).children.isEmpty();
      // Older writers repeat the element itself, newer ones a group around it.
      boolean aroundElement =
          outer != null
              && outer.isListOrMap()
              && !outer.values.isMap()
              && children.size() == 1
              && !field.name().equals("array")
              && !field.name().endsWith("_tuple");
      isWrapper = aroundElement || (!isRoot && field.isListOrMap());
      converters = new Converter[children.size()];
      Arrays.setAll(
          converters,
          index -> {
            Field child = children.get(index);
            Parent place = (node, bytes) -> add(index, node, bytes);
            return child.children.isEmpty()
                ? new Leaf(child.values, place)
                : new Branch(child, field, place);
          });
    }

    private void add(int index, Value node, int bytes) {
      if (size + 1L + bytes > Limits.RECORD_BYTES) {
        problem = problem == null ? new Unreadable(Limits.RECORD_TOO_LONG) : problem;
        return;
      }
      size += 1 + bytes;
      if (absent[index] == Value.Literal.NULL) {
        members[index] = node;
      } else {
        Value.Array all = (Value.Array) members[index];
        all = all.elements().isEmpty() ? new Value.Array(new ArrayList<>()) : all;
        all.elements().add(node);
        members[index] = all;
      }
    }

    @Override
    public Converter getConverter(int index) {
      return converters[index];
    }

    @Override
    public void start() {
      members = absent.clone();
      if (isRoot) {
        size = 0;
        problem = null;
      }
    }

    @Override
    public void end() {
      parent.add(
          isMap ? map() : isWrapper ? members[0] : new Value.Struct(names, Arrays.asList(members)),
          0);
    }

    private Value map() {
      List<String> keys = new ArrayList<>();
      List<Value> values = new ArrayList<>();
      for (Value entry : ((Value.Array) members[0]).elements()) {
        List<Value> pair = ((Value.Struct) entry).members();
        keys.add(pair.get(0) == Value.Literal.NULL ? "null" : pair.get(0).text());
        values.add(pair.get(1));
      }
      return new Value.Struct(keys, values);
    }
  }

  private final class Leaf extends PrimitiveConverter {
    private final ParquetValues values;
    private final Parent parent;
    private @Nullable Dictionary dictionary;

    /** The entries of a dictionary of texts that have been used. */
    private @Nullable Value[] entries = {};

    Leaf(ParquetValues values, Parent parent) {
      this.values = values;
      this.parent = parent;
    }

    @Override
    public boolean hasDictionarySupport() {
      return values.isBinary();
    }

    @Override
    public void setDictionary(Dictionary newDictionary) {
      dictionary = newDictionary;
      entries = new Value[newDictionary.getMaxId() + 1];
    }

    @Override
    public void addValueFromDictionary(int id) {
      Binary bytes = requireNonNull(dictionary).decodeToBinary(id);
      Value entry = entries[id];
      entry = entry == null ? valueOf(bytes) : entry;
      entries[id] = problem == null ? entry : null;
      parent.add(entry, bytes.length());
    }

    @Override
    public void addBinary(Binary value) {
      parent.add(valueOf(value), value.length());
    }

    private Value valueOf(Binary value) {
      try {
        return problem == null ? values.of(value.getBytes()) : Value.Text.EMPTY;
      } catch (Unreadable e) {
        problem = e;
        return Value.Text.EMPTY;
      }
    }

    @Override
    public void addBoolean(boolean value) {
      parent.add(Value.Literal.of(value), 0);
    }

    @Override
    public void addDouble(double value) {
      parent.add(TypedValues.floating(value), 0);
    }

    @Override
    public void addFloat(float value) {
      parent.add(TypedValues.floating(value), 0);
    }

    @Override
    public void addInt(int value) {
      parent.add(values.of(value), 0);
    }

    @Override
    public void addLong(long value) {
      parent.add(values.of(value), 0);
    }
  }
}
