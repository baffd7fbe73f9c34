package dev.tidemark.internal.format;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.FieldPaths;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which fields a job reads.
 *
 * @param key the parts of the key; none puts all records under the empty key
 * @param time null when records are timed by the clock
 * @param kinds set when one field sorts the records into kinds
 * @param usualColumns the names for a file without a header that has this many columns
 * @param further what else the job will read from each record
 * @param ties what orders the records of one time, before their content does
 * @param only whether the job needs no other fields
 */
public record Selection(
    List<Field> key,
    @Nullable Field time,
    @Nullable Field value,
    boolean numeric,
    @Nullable Kinds kinds,
    List<Where> where,
    List<String> usualColumns,
    List<Further> further,
    @Nullable Field ties,
    boolean only)
    implements Serializable {
  /** As {@code ties}, stands for a record's place in its partition. */
  public static final Field INPUT_ORDER = Field.of("--ties", "input");

  public Selection(
      List<Field> key,
      @Nullable Field time,
      @Nullable Field value,
      boolean numeric,
      @Nullable Kinds kinds,
      List<Where> where,
      List<String> usualColumns) {
    this(key, time, value, numeric, kinds, where, usualColumns, List.of(), null, false);
  }

  /** A field besides the value that every record must have, unless it may be empty. */
  public record Further(String name, boolean numeric, boolean mayBeEmpty) implements Serializable {
    public Field field() {
      return Field.of("the job", name);
    }
  }

  /** A field: the option that chooses it, and the names to try in order. */
  public record Field(String option, List<String> names) implements Serializable {
    public static Field of(String option, String... names) {
      return new Field(option, List.of(names));
    }

    /** The fields of a time such as {@code date,time}; otherwise this one. */
    public List<Field> parts() {
      return option.equals("--time") && names.size() == 1 && names.get(0).contains(",")
          ? Stream.of(names.get(0).split(",", -1)).map(name -> of(option, name)).toList()
          : List.of(this);
    }

    /** Whether it exists, as one field or in parts. */
    public boolean isAmong(Predicate<Field> exists) {
      return exists.test(this) || parts().stream().allMatch(exists);
    }

    public boolean isColumnNumber() {
      return isNumber(names.get(0));
    }

    private static boolean isNumber(String name) {
      return FieldPaths.columnNumber(name) >= 0;
    }

    /** Its column, from 0, or -1. */
    public int columnIn(List<String> columns) {
      List<String> normal = columns.stream().map(FieldPaths::normal).toList();
      for (String name : names) {
        int index = normal.indexOf(FieldPaths.normal(name));
        if (index != normal.lastIndexOf(FieldPaths.normal(name))) {
          throw new BadInput(
              "several columns are named "
                  + Unreadable.quote(name)
                  + "; give "
                  + option
                  + " a column number");
        }
        if (index < 0 && isNumber(name)) {
          index = Integer.parseInt(name.strip()) - 1;
        }
        if (index >= 0 && index < columns.size()) {
          return index;
        }
      }
      return -1;
    }

    /** Its value in the current record, unless that is missing or empty. */
    public Value required(@Nullable Value value, FieldReader fields) {
      if (value == null) {
        throw new Unreadable(missingFrom(fields.names()));
      }
      if (value.isEmpty()) {
        throw new Unreadable("the field for " + option + " is empty");
      }
      return value;
    }

    public String missingFrom(Collection<String> existing) {
      return "no field "
          + names.stream().map(Unreadable::quote).collect(Collectors.joining(" or "))
          + " for "
          + option
          + (existing.isEmpty() ? "; no record has a field outside an array" : "; the fields are ")
          + existing.stream().limit(60).collect(Collectors.joining(", "));
    }
  }

  /** The kinds of record in an input, and the field that tells them apart. */
  public record Kinds(Field field, List<Kind> all) implements Serializable {}

  /**
   * One kind of record.
   *
   * @param spellings the field's values that mean it, in lower case
   * @param time its own time field, if it has one
   * @param kept false to count such records as filtered
   */
  public record Kind(String name, Set<String> spellings, @Nullable Field time, boolean kept)
      implements Serializable {}

  /** A condition on the records to keep. */
  public record Where(Field field, String operator, String value) implements Serializable {
    /** A name such as {@code <CLOSE>} keeps its brackets. */
    private static final List<Pattern> FORMS =
        Stream.of(
                "(<[^=<>]+>)(!=|<=|>=|=|<|>)(.*)",
                "([^=]+?)(!=|<=|>=|=)(.*)",
                "([^<>=]+)([<>])([^=]*)")
            .map(form -> Pattern.compile(form, Pattern.DOTALL))
            .toList();

    private static final Pattern NUMBER =
        Pattern.compile("[-+]?(\\d+([.,]\\d+)*|\\.\\d+)([eE][-+]?\\d{1,3})?");

    public boolean comparesNumbers() {
      return !operator.equals("=") && NUMBER.matcher(value).matches();
    }

    public Where(Field field, String value) {
      this(field, "=", value);
    }

    /** Reads the text of {@code --where}. */
    public static Where parse(String text) {
      for (Pattern form : FORMS) {
        Matcher parts = form.matcher(text);
        if (parts.matches()) {
          String operator = parts.group(2);
          return new Where(
              Field.of("--where", parts.group(1)),
              operator,
              operator.equals("=") ? parts.group(3) : parts.group(3).strip());
        }
      }
      throw new BadInput(
          "--where takes FIELD=VALUE, or the same with !=, <, <=, > or >=, but was '" + text + "'");
    }
  }

  public Selection withValue(String name, boolean asNumber) {
    return new Selection(
        key,
        time,
        Field.of("--value", name),
        asNumber,
        kinds,
        where,
        usualColumns,
        further,
        ties,
        only);
  }

  public Selection withTies(String name) {
    return new Selection(
        key,
        time,
        value,
        numeric,
        kinds,
        where,
        usualColumns,
        further,
        Field.of("--ties", name),
        only);
  }

  public boolean isKeyOrTime(Field field) {
    return key.contains(field)
        || (time != null && (time.equals(field) || time.parts().contains(field)));
  }

  /** The fields that are read as numbers. */
  public List<Field> numbers() {
    List<Field> fields = new ArrayList<>();
    if (value != null && numeric) {
      fields.add(value);
    }
    further.stream().filter(Further::numeric).forEach(each -> fields.add(each.field()));
    where.stream().filter(Where::comparesNumbers).forEach(each -> fields.add(each.field()));
    return fields;
  }

  /** The fields that must exist, each once. */
  public List<Field> fields() {
    Set<Field> fields = new LinkedHashSet<>(key);
    if (time != null) {
      fields.add(time);
    }
    if (value != null) {
      fields.add(value);
    }
    if (kinds != null) {
      fields.add(kinds.field());
    }
    if (ties != null && !ties.equals(INPUT_ORDER)) {
      fields.add(ties);
    }
    further.forEach(each -> fields.add(each.field()));
    where.forEach(filter -> fields.add(filter.field()));
    return List.copyOf(fields);
  }

  /** Every path that may be read from a record, in {@link FieldPaths#normal} form. */
  public List<String> paths() {
    Stream<Field> ofKinds =
        kinds == null
            ? Stream.of()
            : kinds.all().stream().flatMap(kind -> Stream.ofNullable(kind.time()));
    return Stream.concat(fields().stream(), ofKinds)
        .flatMap(field -> Stream.concat(Stream.of(field), field.parts().stream()))
        .flatMap(field -> field.names().stream().map(FieldPaths::normal))
        .distinct()
        .toList();
  }
}
