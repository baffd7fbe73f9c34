package dev.tidemark.internal.format;

import dev.tidemark.internal.record.BadInput;

/** An input has no such field as the job reads. */
public final class MissingField extends BadInput {
  private static final long serialVersionUID = 1;

  private final Selection.Field field;

  public MissingField(Selection.Field field, String message) {
    super(message);
    this.field = field;
  }

  public Selection.Field field() {
    return field;
  }
}
