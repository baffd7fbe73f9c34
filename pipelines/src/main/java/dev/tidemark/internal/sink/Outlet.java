package dev.tidemark.internal.sink;

import java.util.Locale;

/** The outputs of a job. Their labels name folders and topics, and are what is stored. */
public enum Outlet {
  RESULTS,
  LATE,
  UNMATCHED,
  PENDING,
  REJECTED;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Tally.Counter counter() {
    return Tally.Counter.valueOf(name());
  }
}
