package dev.tidemark.internal.format;

import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gets chosen fields out of one record after another. */
public interface FieldReader {
  /**
   * Registers a field before the first record, and returns the number by which to ask for it.
   * Throws {@link BadInput} if no record can have it.
   */
  int slot(Selection.Field field);

  /** The same for a field that a record may leave out. */
  default int optionalSlot(Selection.Field field) {
    return slot(field);
  }

  /** Moves to a record in UTF-8; false if it is blank. Throws {@link Unreadable}. */
  boolean read(Frame record);

  /** A field, or null if this record has none. It is valid for as long as the frame is. */
  @Nullable Value value(int slot);

  default @Nullable String text(int slot) {
    Value value = value(slot);
    return value == null ? null : value.text();
  }

  /** The texts and numbers in a field that is an array; otherwise null. */
  default @Nullable List<Value> elements(int slot) {
    return null;
  }

  /** An offset or zone name that belongs to the time in this field, but stands beside it. */
  default @Nullable String zoneAfter(int slot) {
    return null;
  }

  /** Whether nothing shows that the field's last characters are there. */
  default boolean mayBeCutOff(int slot) {
    return false;
  }

  /** The names of the current record's fields. */
  List<String> names();

  /** The current record, which stays valid when this reader moves on. Throws {@link Unreadable}. */
  RecordText whole();

  /** A reader that changes a part of what another does. */
  abstract class Forwarding implements FieldReader {
    protected abstract FieldReader delegate();

    /** The delegate's number for a slot, or -1 if it has no such field. */
    protected int inDelegate(int slot) {
      return slot;
    }

    @Override
    public int slot(Selection.Field field) {
      return delegate().slot(field);
    }

    @Override
    public int optionalSlot(Selection.Field field) {
      return delegate().optionalSlot(field);
    }

    @Override
    public boolean read(Frame record) {
      return delegate().read(record);
    }

    @Override
    public @Nullable Value value(int slot) {
      return inDelegate(slot) < 0 ? null : delegate().value(inDelegate(slot));
    }

    @Override
    public @Nullable List<Value> elements(int slot) {
      return inDelegate(slot) < 0 ? null : delegate().elements(inDelegate(slot));
    }

    @Override
    public @Nullable String zoneAfter(int slot) {
      return inDelegate(slot) < 0 ? null : delegate().zoneAfter(inDelegate(slot));
    }

    @Override
    public boolean mayBeCutOff(int slot) {
      return inDelegate(slot) >= 0 && delegate().mayBeCutOff(inDelegate(slot));
    }

    @Override
    public List<String> names() {
      return delegate().names();
    }

    @Override
    public RecordText whole() {
      return delegate().whole();
    }
  }
}
