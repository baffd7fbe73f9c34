package dev.tidemark.internal.format;

/** Why one record cannot be read. It has no stack trace, because a file may hold millions. */
public final class Unreadable extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int LONGEST_QUOTE = 60;

  public Unreadable(String reason) {
    super(reason, null, false, false);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }

  static String quote(String value) {
    return "'"
        + (value.length() > LONGEST_QUOTE ? value.substring(0, LONGEST_QUOTE) + "..." : value)
        + "'";
  }
}
