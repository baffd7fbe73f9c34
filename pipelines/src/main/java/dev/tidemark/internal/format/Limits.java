package dev.tidemark.internal.format;

/** Sizes far above real use, past which a record is rejected before it can exhaust memory. */
public final class Limits {
  public static final int RECORD_BYTES = 4 << 20;
  public static final int JSON_DEPTH = 200;
  public static final int NUMBER_LENGTH = 400;
  public static final int EXPONENT = 400;
  public static final int COLUMNS = 20_000;
  static final String RECORD_TOO_LONG = "the record is longer than the limit of 4 MiB";

  private Limits() {}
}
