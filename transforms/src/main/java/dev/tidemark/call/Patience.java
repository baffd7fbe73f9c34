package dev.tidemark.call;

import java.io.Serializable;

/** The limits of {@link Calls}, with times in milliseconds. */
record Patience(int inFlight, long timeout, int retries, long pause) implements Serializable {
  static final Patience DEFAULT = new Patience(64, 30_000, 2, 100);
}
