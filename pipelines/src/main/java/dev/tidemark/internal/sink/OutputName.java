package dev.tidemark.internal.sink;

import dev.tidemark.internal.record.BadInput;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An output of a job: one of the five that every job can have, or one that it has named itself. The
 * label names a folder or topic.
 */
public final class OutputName implements Comparable<OutputName>, Serializable {
  private static final long serialVersionUID = 1;
  private static final Pattern LABEL = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,63}");

  public static final OutputName RESULTS = new OutputName("results");
  public static final OutputName LATE = new OutputName("late");
  public static final OutputName UNMATCHED = new OutputName("unmatched");
  public static final OutputName PENDING = new OutputName("pending");
  public static final OutputName REJECTED = new OutputName("rejected");
  public static final List<OutputName> STANDARD =
      List.of(RESULTS, LATE, UNMATCHED, PENDING, REJECTED);

  private final String label;

  private OutputName(String label) {
    this.label = label;
  }

  /** The standard outputs are stored in upper case, and some file systems ignore case anyway. */
  public static OutputName of(String label) {
    if (!LABEL.matcher(label).matches()) {
      throw new BadInput(
          "'" + label + "' cannot name an output; use up to 64 letters, digits, '-' and '_'");
    }
    return STANDARD.stream()
        .filter(name -> name.label.equalsIgnoreCase(label))
        .findFirst()
        .orElseGet(() -> new OutputName(label));
  }

  public String capitalized() {
    return label().substring(0, 1).toUpperCase(Locale.ROOT) + label().substring(1);
  }

  public String label() {
    return label;
  }

  /** The counter of a standard output; null for one of the job's own. */
  public Counts.@Nullable Counter counter() {
    return STANDARD.contains(this) ? Counts.Counter.valueOf(stored()) : null;
  }

  /** Other jobs read the results and a job's own outputs in event time, but not the rest. */
  public boolean hasTimes() {
    return equals(RESULTS) || !STANDARD.contains(this);
  }

  String stored() {
    return STANDARD.contains(this) ? label.toUpperCase(Locale.ROOT) : label;
  }

  private Object readResolve() {
    return of(label);
  }

  /** The standard outputs come first. */
  @Override
  public int compareTo(OutputName other) {
    int order = Integer.compareUnsigned(STANDARD.indexOf(this), STANDARD.indexOf(other));
    return order != 0 ? order : label.compareTo(other.label);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof OutputName name && label.equals(name.label);
  }

  @Override
  public int hashCode() {
    return label.hashCode();
  }

  @Override
  public String toString() {
    return label;
  }
}
