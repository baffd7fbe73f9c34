package dev.tidemark.internal.job;

import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.TwoInputJob;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a job has said about the fields of one input. */
public final class DeclaredFields implements Fields {
  private @Nullable List<String> key;
  private List<String> time = List.of();
  private @Nullable List<String> value;
  private boolean numeric = true;
  private boolean only;
  private List<String> columns = List.of();
  private Selection.@Nullable Kinds kinds;

  /** Whether each further field must be a number. */
  private final Map<String, Boolean> further = new LinkedHashMap<>();

  private final Set<String> mayBeEmpty = new HashSet<>();

  /** One for each input of the job. */
  public static List<DeclaredFields> of(Job job) {
    DeclaredFields first = new DeclaredFields();
    if (job instanceof TwoInputJob two) {
      DeclaredFields second = new DeclaredFields();
      two.fields(first, second);
      return List.of(first, second);
    }
    job.fields(first);
    return List.of(first);
  }

  @Override
  public Fields key(String... names) {
    key = List.of(names);
    return this;
  }

  @Override
  public Fields time(String... names) {
    time = List.of(names);
    return this;
  }

  @Override
  public Fields number(String... names) {
    value = List.of(names);
    numeric = true;
    return this;
  }

  @Override
  public Fields text(String... names) {
    value = List.of(names);
    numeric = false;
    return this;
  }

  @Override
  public Fields requireNumber(String name) {
    further.put(name, true);
    return this;
  }

  @Override
  public Fields requireText(String name) {
    further.putIfAbsent(name, false);
    return this;
  }

  @Override
  public Fields allowEmpty(String name) {
    mayBeEmpty.add(name);
    return this;
  }

  @Override
  public Fields only() {
    only = true;
    return this;
  }

  @Override
  public Fields columns(String... names) {
    columns = List.of(names);
    return this;
  }

  @Override
  public Fields startsAndEnds(String name, String... endTimeNames) {
    return kinds(name, endTimeNames, true);
  }

  @Override
  public Fields startsOnly(String name, String... endTimeNames) {
    return kinds(name, endTimeNames, false);
  }

  private Fields kinds(String name, String[] endTimeNames, boolean keepEnds) {
    kinds =
        new Selection.Kinds(
            Selection.Field.of("--event", name),
            List.of(
                new Selection.Kind("START", Set.of("start", "true", "1"), null, true),
                new Selection.Kind(
                    "END",
                    Set.of("end", "false", "0"),
                    field("--time", List.of(endTimeNames)),
                    keepEnds)));
    return this;
  }

  public boolean hasValue() {
    return value != null;
  }

  public boolean needsKey() {
    return key == null || !key.isEmpty();
  }

  /** The job's choice, over which the key and time options are still to be laid. */
  public Selection defaults(@Nullable String valueOption) {
    List<String> values = valueOption != null ? List.of(valueOption) : value;
    if (values != null && values.isEmpty()) {
      throw new BadInput("--value is needed: the field whose values the job works on");
    }

    return new Selection(
        keyParts(),
        field("--time", time),
        field("--value", values),
        values != null && numeric,
        kinds,
        List.of(),
        columns,
        further.entrySet().stream()
            .map(
                each ->
                    new Selection.Further(
                        each.getKey(), each.getValue(), mayBeEmpty.contains(each.getKey())))
            .toList(),
        null,
        only);
  }

  /** Each name may have several parts, and the names are then tried part by part. */
  private List<Selection.Field> keyParts() {
    List<String[]> names =
        key == null ? List.of() : key.stream().map(name -> name.split(",", -1)).toList();
    int parts = names.isEmpty() ? 0 : names.get(0).length;
    if (names.stream().anyMatch(name -> name.length != parts)) {
      throw new BadInput(
          "the names for the key must all have the same number of parts, but are " + key);
    }
    return IntStream.range(0, parts)
        .mapToObj(
            part -> new Selection.Field("--key", names.stream().map(name -> name[part]).toList()))
        .toList();
  }

  private static Selection.@Nullable Field field(String option, @Nullable List<String> names) {
    return names == null || names.isEmpty()
        ? null
        : Selection.Field.of(option, names.toArray(String[]::new));
  }
}
