package dev.tidemark.internal.record;

/** Why one record cannot be read. It has no stack trace, because a file may hold millions. */
public final class Unreadable extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int LONGEST_QUOTE = 60;
  private final boolean concernsFile;

  public Unreadable(String reason) {
    this(reason, false);
  }

  private Unreadable(String reason, boolean concernsFile) {
    super(reason, null, false, false);
    this.concernsFile = concernsFile;
  }

  /** A reason to refuse the whole file, if it shows before the job starts. */
  public static Unreadable concerningFile(String reason) {
    return new Unreadable(reason, true);
  }

  public boolean concernsFile() {
    return concernsFile;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }

  public static String quote(String value) {
    return "'"
        + (value.length() > LONGEST_QUOTE ? value.substring(0, LONGEST_QUOTE) + "..." : value)
        + "'";
  }
}
