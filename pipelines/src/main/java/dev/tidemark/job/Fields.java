package dev.tidemark.job;

/**
 * The fields that a job reads from one input. {@code --key}, {@code --time} and {@code --value} win
 * over what is said here. Where several names are given, the first that the input has is used.
 *
 * <p>A record in which one of these fields is missing or does not fit is rejected, and the job goes
 * on. Tidemark implements this interface, and may add methods to it.
 */
public interface Fields {
  /**
   * The key, which like that of {@code --key} may be {@code a,b}. Give no name to let all records
   * share the empty key when there is no {@code --key}.
   */
  Fields key(String... names);

  /** The event time. */
  Fields time(String... names);

  /** The value, read as {@code Event.number()}. Give no name to require {@code --value}. */
  Fields number(String... names);

  /** The value, read as {@code Event.text()}. Give no name to require {@code --value}. */
  Fields text(String... names);

  /** A further field that every record must have as a number, for {@code Event.number(name)}. */
  Fields requireNumber(String name);

  /** A further field that no record may leave empty, for {@code Event.text(name)}. */
  Fields requireText(String name);

  /** Lets a further field be empty or missing after all. {@code Event.has(name)} tells. */
  default Fields allowEmpty(String name) {
    return this;
  }

  /**
   * Says that the job needs no field but those declared here. Only they are then read from Parquet,
   * cross the shuffle and are kept in state, and an {@code Event} has no others. A record that is
   * late as it enters the job, or is rejected there, is still written whole.
   */
  default Fields only() {
    return this;
  }

  /** Names for the columns of a file that has no header and exactly this many columns. */
  Fields columns(String... names);

  /**
   * Reads {@code Event.isStart()} from a field that says START or END, true or false, or 1 or 0.
   *
   * @param endTimeNames the time of an end, if that is not in the usual field
   */
  Fields startsAndEnds(String name, String... endTimeNames);

  /** As {@link #startsAndEnds}, but the ends are counted as filtered and never reach the job. */
  Fields startsOnly(String name, String... endTimeNames);
}
