package dev.tidemark.internal.format;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.record.BadInput;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looks the chosen fields up again whenever the columns change. */
public final class SectionReader extends FieldReader.Forwarding {
  private final List<Selection.Field> chosen = new ArrayList<>();
  private @Nullable Format section;
  private @Nullable FieldReader rows;
  private int[] columns = {};

  @Override
  protected FieldReader delegate() {
    return requireNonNull(rows);
  }

  @Override
  protected int inDelegate(int slot) {
    return columns[slot];
  }

  @Override
  public int slot(Selection.Field field) {
    chosen.add(field);
    return chosen.size() - 1;
  }

  @Override
  public int optionalSlot(Selection.Field field) {
    return slot(field);
  }

  @Override
  public boolean read(Frame record) {
    Format its = record.section();
    if (its == null) {
      return false;
    }
    if (!its.equals(section)) {
      section = its;
      rows = its.fields();
      columns = chosen.stream().mapToInt(this::column).toArray();
    }
    return delegate().read(record);
  }

  private int column(Selection.Field field) {
    try {
      return delegate().optionalSlot(field);
    } catch (BadInput e) {
      return -1;
    }
  }
}
