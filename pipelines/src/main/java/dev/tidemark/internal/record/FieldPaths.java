package dev.tidemark.internal.record;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The dotted paths that are wanted of nested records, with their values in the current one. */
public final class FieldPaths {
  /** Where a GeoJSON feature keeps its own fields, which may be named without it. */
  public static final String PROPERTIES = "properties.";

  static final int MOST_REMEMBERED_NAMES = 1000;

  /** MongoDB exports a value of these types as an object with one member. */
  private static final Set<String> MONGO_TYPES =
      Set.of("$date", "$oid", "$numberLong", "$numberInt", "$numberDouble", "$numberDecimal");

  private static final Pattern MILLISECONDS = Pattern.compile("-?\\d{1,18}");
  private static final Pattern COLUMN_NUMBER = Pattern.compile("[0-9]{1,6}");

  final Step root = new Step();
  private final Step unwanted = new Step();
  private Step[][] slots = {};

  /** The number of the current record, by which a step knows that its value is stale. */
  private long current = 1;

  /** One step of a wanted path. */
  final class Step {
    private final Map<String, Step> next = new HashMap<>();
    private final Map<String, Step> asSpelt = new HashMap<>();
    private boolean isField;
    private Value value = Value.Text.EMPTY;
    private long valueIn;
    private List<Value> elements = List.of();
    private long elementsIn;

    boolean isWanted() {
      return this != unwanted;
    }

    /** Whether a wanted path ends here. */
    boolean isField() {
      return isField;
    }

    Step follow(String name) {
      Step step = asSpelt.get(name);
      if (step == null) {
        step = this;
        for (String part : parts(name)) {
          step = step.next.getOrDefault(part, unwanted);
        }
        if (asSpelt.size() < MOST_REMEMBERED_NAMES) {
          asSpelt.put(name, step);
        }
      }
      return step;
    }

    /** Takes what the current record has here, under this name. Throws {@link Unreadable}. */
    void take(Value node, String name) {
      if (node instanceof Value.Struct struct) {
        takeMembers(struct);
      } else if (node instanceof Value.Array array) {
        elements = array.elements();
        elementsIn = current;
        for (int i = 0; i < elements.size() && !next.isEmpty(); i++) {
          Step element = next.get(Integer.toString(i));
          if (element != null) {
            element.take(elements.get(i), name);
          }
        }
      } else {
        set(node, name);
      }
    }

    private void set(Value found, String name) {
      if (valueIn == current) {
        throw new Unreadable("the field " + Unreadable.quote(name) + " occurs twice");
      }
      if (found instanceof Value.Text word
          && word.isNumber()
          && Character.isLetter(word.text().charAt(word.text().length() - 1))) {
        throw new Unreadable(
            "the field "
                + Unreadable.quote(name)
                + " is "
                + word.text()
                + ", which is not a number");
      }
      value = found;
      valueIn = current;
    }

    private void takeMembers(Value.Struct struct) {
      for (int i = 0; i < struct.names().size(); i++) {
        String name = struct.names().get(i);
        Step step = follow(name);
        if (step.isWanted()) {
          step.take(struct.members().get(i), name);
        } else if (isField && MONGO_TYPES.contains(name)) {
          take(struct.members().get(i), name);
          value = valueIn == current && !value.isEmpty() ? ofMongo(name, value.text()) : value;
        }
      }
    }
  }

  private static Value ofMongo(String type, String text) {
    if (type.equals("$date") && MILLISECONDS.matcher(text).matches()) {
      return new Value.Text(java.time.Instant.ofEpochMilli(Long.parseLong(text)).toString(), false);
    }
    return new Value.Text(
        text, type.startsWith("$number") && Character.isDigit(text.charAt(text.length() - 1)));
  }

  /** Field names match whatever their case and surrounding spaces. */
  public static String normal(String name) {
    return name.strip().toLowerCase(Locale.ROOT);
  }

  /** The column, counted from 1, that a name stands for, or -1 if it is no number. */
  public static int columnNumber(String name) {
    return COLUMN_NUMBER.matcher(name.strip()).matches() ? Integer.parseInt(name.strip()) : -1;
  }

  private static String[] parts(String path) {
    return normal(path).split("\\.", -1);
  }

  /** Registers a field, before the first record, by the paths to try in order. */
  public int slot(List<String> paths) {
    slots = Arrays.copyOf(slots, slots.length + 1);
    slots[slots.length - 1] = paths.stream().map(this::add).toArray(Step[]::new);
    return slots.length - 1;
  }

  private Step add(String path) {
    Step step = root;
    for (String part : parts(path)) {
      step = step.next.computeIfAbsent(part, unused -> new Step());
    }
    step.isField = true;
    return step;
  }

  void nextRecord() {
    current++;
  }

  /** Moves to a record of a typed format. Throws {@link Unreadable}. */
  public void fill(Value.Struct record) {
    nextRecord();
    root.takeMembers(record);
  }

  /** Null if the current record has no single value there. */
  public @Nullable Value value(int slot) {
    for (Step step : slots[slot]) {
      if (step.valueIn == current) {
        return step.value;
      }
    }
    return null;
  }

  /** The texts and numbers in a field that is an array; otherwise null. */
  public @Nullable List<Value> elements(int slot) {
    for (Step step : slots[slot]) {
      if (step.elementsIn == current) {
        return step.elements.stream().filter(Value::isSingle).toList();
      }
    }
    return null;
  }
}
