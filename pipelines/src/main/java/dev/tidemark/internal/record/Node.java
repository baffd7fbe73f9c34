package dev.tidemark.internal.record;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A part of a record that a typed format has decoded: a value, an array or a struct. */
public sealed interface Node permits Value, Node.Array, Node.Struct {
  /** Elements in their order. */
  record Array(List<Node> elements) implements Node {}

  /** Named members, as many as there are names. */
  record Struct(List<String> names, List<Node> members) implements Node, RecordText {
    @Override
    public byte[] json() {
      return TypedJson.of(this);
    }

    @Override
    public @Nullable Value field(String name) {
      return NamedField.of(name).in(this);
    }
  }
}
