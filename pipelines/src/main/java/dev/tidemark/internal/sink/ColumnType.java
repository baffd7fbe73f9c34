package dev.tidemark.internal.sink;

import dev.tidemark.internal.record.Json;
import org.jspecify.annotations.Nullable;

/** The type of a field of an output, for a destination that has types. */
public enum ColumnType {
  BOOLEAN,
  INTEGER,
  DECIMAL,
  DOUBLE,
  TIMESTAMP,
  DATE,
  TEXT,
  /** An object or array. */
  JSON;

  /** The type that holds the values of both. */
  public ColumnType with(ColumnType other) {
    if (other == this) {
      return this;
    }
    return !isNumber() || !other.isNumber()
        ? TEXT
        : this == DOUBLE || other == DOUBLE ? DOUBLE : DECIMAL;
  }

  private boolean isNumber() {
    return this == INTEGER || this == DECIMAL || this == DOUBLE;
  }

  /**
   * The type of one value; null for a null of which nothing is known.
   *
   * @param noted what JSON does not show: the type that the job gave the field
   */
  public static @Nullable ColumnType of(Json.Member field, @Nullable ColumnType noted) {
    if (field.isString()) {
      return noted == TIMESTAMP || noted == DATE || noted == DOUBLE ? noted : TEXT;
    }
    return switch (field.text().charAt(0)) {
      case 'n' -> noted;
      case 't', 'f' -> BOOLEAN;
      case '{', '[' -> JSON;
      default -> noted != null && noted.isNumber() ? noted : DECIMAL;
    };
  }
}
