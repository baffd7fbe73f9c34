package dev.tidemark.call;

import java.io.Serializable;

/**
 * Asks for something about one record, and waits for the answer. Several threads call it at once.
 */
@FunctionalInterface
public interface Call<V, U> extends Serializable {
  /** An exception, and a null, count as a failed attempt. */
  U call(V value) throws Exception;
}
