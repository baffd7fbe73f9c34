package dev.tidemark.internal.job;

import dev.tidemark.job.Job;

/** A built-in join that takes {@code --table} in place of {@code --right}. */
public interface RightMayBeTable {
  String TABLE = "table";

  /** The job to run then, with the left side as its only input and a table of this name. */
  Job withTable();
}
