package dev.tidemark.internal.format.detect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.NestedReader;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.parse.TimeField;
import dev.tidemark.internal.record.FieldPaths;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.Conventions;
import dev.tidemark.internal.record.spelling.Epochs;
import dev.tidemark.internal.record.spelling.ValueReader;
import java.io.InputStream;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A job's {@code late} output, read as the records that it holds.
 *
 * @param side the one whose records are wanted, or null for all
 */
record LateFormat(@Nullable String side) implements Format {
  private static final List<String> FIRST_MEMBERS = List.of("key", "time", "watermark");
  private static final String RECORD = "record";

  /** A job that names the fields of the lines themselves gets those. */
  static @Nullable Dialect recognise(Head head) {
    if (!new String(head.bytes(), 0, Math.min(7, head.bytes().length), UTF_8).equals("{\"key\":")) {
      return null;
    }
    LateFormat format = new LateFormat(head.options.side());
    List<Map<String, Json.Member>> lines =
        head.firstLines().stream().map(Unwrapping::membersOf).toList();
    if (lines.isEmpty() || !isLate(lines.get(0)) || head.selection.time() == null) {
      return null;
    }
    List<Map<String, Json.Member>> own = lines.stream().filter(format::isWanted).toList();
    boolean namesOuter =
        head.selection.fields().stream()
            .allMatch(
                field ->
                    field.names().stream()
                        .anyMatch(
                            name ->
                                lines
                                    .get(0)
                                    .containsKey(FieldPaths.normal(name).split("\\.", -1)[0])));
    if (namesOuter && (own.isEmpty() || !hasFields(recordOf(own.get(0)), head.selection))) {
      return null;
    }
    Conventions given = head.options.conventions();
    Dialect dialect = new Dialect(format, UTF_8.name(), head.options, Epochs.ANY, 0, 1, Map.of());
    return dialect.with(
        UTF_8.name(),
        given.dateOrder() == null
            ? given.with(orderIn(own, dialect, head.selection), given.decimal())
            : given,
        Epochs.ANY);
  }

  private static boolean isLate(Map<String, Json.Member> line) {
    return line.keySet().stream().limit(FIRST_MEMBERS.size()).toList().equals(FIRST_MEMBERS)
        && line.containsKey(RECORD);
  }

  /** What a later block has handed back is no record of an input. */
  private boolean isWanted(Map<String, Json.Member> line) {
    Json.Member its = line.get("side");
    return isLate(line)
        && !line.containsKey("step")
        && (side == null || its == null || its.text().equals(side));
  }

  private static byte[] recordOf(Map<String, Json.Member> line) {
    return requireNonNull(line.get(RECORD)).text().getBytes(UTF_8);
  }

  private static boolean hasFields(byte[] json, Selection selection) {
    RecordText record = () -> json;
    try {
      return selection.fields().stream()
          .allMatch(
              field ->
                  field.isAmong(
                      part -> part.names().stream().anyMatch(name -> record.field(name) != null)));
    } catch (Unreadable e) {
      return false;
    }
  }

  /** A few late records may not show which comes first, but their lines say how they were read. */
  private static Conventions.@Nullable DateOrder orderIn(
      List<Map<String, Json.Member>> lines, Dialect dialect, Selection selection) {
    Set<Conventions.DateOrder> possible = EnumSet.allOf(Conventions.DateOrder.class);
    for (Conventions.DateOrder order : Conventions.DateOrder.values()) {
      FieldReader fields = dialect.fields();
      TimeField time =
          new TimeField(
              requireNonNull(selection.time()),
              fields,
              dialect.with(UTF_8.name(), dialect.conventions().with(order, null), Epochs.ANY),
              null);
      for (Map<String, Json.Member> line : lines) {
        try {
          fields.read(new Frame(recordOf(line), 0, null));
          if (time.read()
              != ValueReader.DEFAULT.time(
                  new Value.Text(requireNonNull(line.get("time")).text(), false))) {
            possible.remove(order);
          }
        } catch (Unreadable e) {
          possible.remove(order);
        }
      }
    }
    return possible.size() == 1 ? possible.iterator().next() : null;
  }

  @Override
  public Framer framer(InputStream in, long offset, long line, @Nullable String comment) {
    return new Unwrapping(in, offset, line) {
      @Override
      @Nullable Frame unwrap(Frame wrapped, Map<String, Json.Member> members) {
        return !isLate(members)
            ? wrapped
            : isWanted(members) ? wrapped.withBytes(recordOf(members)) : null;
      }
    };
  }

  /** Its rows may have stood between semicolons. */
  @Override
  public boolean suggestsDecimalComma() {
    return true;
  }

  @Override
  public FieldReader fields() {
    return new ByNameOrNumber();
  }

  /** A row's columns are its members, in their order. */
  private static final class ByNameOrNumber extends FieldReader.Forwarding {
    private final FieldReader fields = new NestedReader(true);
    private final Map<Integer, String> numbered = new HashMap<>();

    @Override
    protected FieldReader delegate() {
      return fields;
    }

    @Override
    public int slot(Selection.Field field) {
      int slot = fields.slot(field);
      if (field.isColumnNumber()) {
        numbered.put(slot, field.names().get(0));
      }
      return slot;
    }

    @Override
    public int optionalSlot(Selection.Field field) {
      return slot(field);
    }

    @Override
    public @Nullable Value value(int slot) {
      Value named = fields.value(slot);
      String number = named == null ? numbered.get(slot) : null;
      return number == null ? named : fields.whole().field(number);
    }
  }
}
