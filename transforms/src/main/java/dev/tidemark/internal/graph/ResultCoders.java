package dev.tidemark.internal.graph;

import dev.tidemark.coders.RecordCoder;
import dev.tidemark.internal.runner.ResultTypes;
import org.apache.beam.sdk.coders.CannotProvideCoderException;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderRegistry;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.TypeDescriptor;

/** Finds the coder for what a function returns. */
public final class ResultCoders {
  private ResultCoders() {}

  public static <T> Coder<T> of(SerializableFunction<?, T> function, CoderRegistry registry) {
    return of(ResultTypes.of(function), registry);
  }

  @SuppressWarnings("unchecked") // The coder is made for the function's own result type.
  public static <T> Coder<T> of(TypeDescriptor<?> type, CoderRegistry registry) {
    Class<?> raw = type.getRawType();
    try {
      if (type.hasUnresolvedParameters() || raw == Object.class) {
        throw new CannotProvideCoderException("its type parameters are not known");
      }
      Coder<?> coder = registry.getCoder(type);
      // Java's serialization could not encode a key.
      return (Coder<T>)
          (coder instanceof SerializableCoder<?> && raw.isRecord()
              ? RecordCoder.of(raw.asSubclass(Record.class))
              : coder);
    } catch (CannotProvideCoderException e) {
      throw new IllegalArgumentException(
          "Cannot infer a coder for "
              + (raw == Object.class ? "the generic type" : raw.getName())
              + " that this link makes. Name one with withCoder.",
          e);
    }
  }
}
