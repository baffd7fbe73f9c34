package dev.tidemark.internal.format.binary;

import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.NestedReader;

/** A container whose framer decodes each record into typed fields. */
interface BinaryFormat extends Format {
  @Override
  default FieldReader fields() {
    return new NestedReader(false);
  }

  @Override
  default boolean canStartAnywhere() {
    return false;
  }

  @Override
  default boolean isText() {
    return false;
  }

  @Override
  default String positionUnit() {
    return "record";
  }
}
