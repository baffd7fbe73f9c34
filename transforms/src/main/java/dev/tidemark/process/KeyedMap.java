package dev.tidemark.process;

import java.util.List;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** A stored map whose values are read and written one by one. Its order is fixed but arbitrary. */
public interface KeyedMap<M, T> {
  @Nullable T get(M key);

  default T getOrDefault(M key, T absent) {
    T value = get(key);
    return value == null ? absent : value;
  }

  void put(M key, T value);

  void remove(M key);

  List<KV<M, T>> entries();

  boolean isEmpty();

  void clear();
}
