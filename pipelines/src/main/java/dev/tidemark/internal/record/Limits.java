package dev.tidemark.internal.record;

/** Sizes far above real use, past which a record is rejected before it can exhaust memory. */
public final class Limits {
  public static final int RECORD_BYTES = 4 << 20;
  public static final int JSON_DEPTH = 200;
  public static final int NUMBER_LENGTH = 400;
  public static final int EXPONENT = 400;
  public static final int COLUMNS = 20_000;
  public static final int ARCHIVE_MEMBERS = 10_000;

  /** For an Avro block, or a Parquet page or footer, once it is decompressed. */
  public static final int BLOCK_BYTES = 256 << 20;

  /** For the pages of all columns of a Parquet file that are open at one time. */
  public static final long OPEN_PAGE_BYTES = 1L << 30;

  public static final String BLOCK_TOO_LONG = "a block or page is larger than the limit of 256 MiB";
  public static final String TOO_MANY_COLUMNS = "a row has more than the limit of 20,000 columns";
  public static final String RECORD_TOO_LONG = "the record is longer than the limit of 4 MiB";

  public static final String PAST_JSON_LIMIT =
      "past a JSON limit (" + JSON_DEPTH + " levels, or " + NUMBER_LENGTH + " digits in a number)";

  private Limits() {}
}
