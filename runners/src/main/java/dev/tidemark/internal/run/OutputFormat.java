package dev.tidemark.internal.run;

/** How rows are written to a folder or to standard output. */
public enum OutputFormat {
  JSONL,
  CSV,
  PARQUET
}
