/** Writes a job's outputs to PostgreSQL tables. */
package dev.tidemark.internal.postgres;
