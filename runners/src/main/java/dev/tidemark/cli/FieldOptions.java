package dev.tidemark.cli;

import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.Selection.Field;
import dev.tidemark.internal.record.BadInput;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Options that choose fields, for every side of a job. */
final class FieldOptions {
  static final Selection NO_DEFAULTS =
      new Selection(List.of(), null, null, false, null, List.of(), List.of());

  @Option(
      names = "--key",
      paramLabel = "FIELD",
      description = "A field name, dotted JSON path or column number; a,b is composite.")
  @Nullable String key;

  @Option(
      names = "--time",
      paramLabel = "FIELD",
      description = "The field with the event time; date,time joins several.")
  @Nullable String time;

  @Option(
      names = "--where",
      paramLabel = "FIELD=VALUE",
      description =
          "Keep only records with this value, or compare with !=, <, <=, > or >=; repeatable.")
  List<String> where = new ArrayList<>();

  /** These options, with those of one side laid over them. */
  FieldOptions with(@Nullable String sideKey, @Nullable String sideTime, List<String> sideWhere) {
    FieldOptions side = new FieldOptions();
    side.key = sideKey != null ? sideKey : key;
    side.time = sideTime != null ? sideTime : time;
    side.where.addAll(where);
    side.where.addAll(sideWhere);
    return side;
  }

  /** Lays these options over a job's own choice of fields. */
  Selection select(Selection defaults, boolean byClock) {
    List<Field> keys =
        key == null
            ? defaults.key()
            : Arrays.stream(key.split(",", -1)).map(name -> Field.of("--key", name)).toList();
    Field timeField = byClock ? null : time == null ? defaults.time() : Field.of("--time", time);
    if (timeField == null && !byClock) {
      throw new BadInput("--time is needed: the field that holds each record's event time");
    }
    Selection.Kinds kinds = defaults.kinds();
    if (kinds != null && (time != null || byClock)) {
      kinds =
          new Selection.Kinds(
              kinds.field(),
              kinds.all().stream()
                  .map(kind -> new Selection.Kind(kind.name(), kind.spellings(), null, kind.kept()))
                  .toList());
    }
    return new Selection(
        keys,
        timeField,
        defaults.value(),
        defaults.numeric(),
        kinds,
        where.stream().map(Selection.Where::parse).toList(),
        defaults.usualColumns(),
        defaults.further(),
        null,
        defaults.only());
  }

  Selection selectKeyed(Selection defaults, boolean byClock) {
    if (key == null && defaults.key().isEmpty()) {
      throw new BadInput("--key is needed: the field by which records are grouped");
    }
    return select(defaults, byClock);
  }
}
