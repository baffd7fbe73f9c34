package dev.tidemark.process;

import org.jspecify.annotations.Nullable;

/** One stored value. */
public interface KeyedValue<T> {
  @Nullable T get();

  default T getOrDefault(T absent) {
    T value = get();
    return value == null ? absent : value;
  }

  void set(T value);

  void clear();
}
