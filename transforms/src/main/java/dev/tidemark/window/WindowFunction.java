package dev.tidemark.window;

import java.io.Serializable;

/** Makes the result of a window from its aggregate or its records, knowing its key and bounds. */
@FunctionalInterface
public interface WindowFunction<K, I, R> extends Serializable {
  R apply(WindowInfo<K> window, I input);
}
