/** Parquet and Avro. */
package dev.tidemark.internal.format.binary;
