/** Output folders as a data lake wants them: partitioned, rolled, and in Parquet if asked. */
package dev.tidemark.internal.lake;
