package dev.tidemark.process;

import java.util.List;

/** Stored values in the order they were added. Adding one reads none of the others. */
public interface KeyedList<T> {
  void add(T value);

  List<T> get();

  boolean isEmpty();

  void clear();
}
