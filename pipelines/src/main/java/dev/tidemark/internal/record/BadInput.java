package dev.tidemark.internal.record;

/** An input, output or option that cannot be used as given. The message says what to change. */
public class BadInput extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public BadInput(String message) {
    super(message);
  }

  public BadInput(String message, Throwable cause) {
    super(message, cause);
  }
}
