/** A record with typed fields, whatever its format: values, their paths, and their JSON. */
package dev.tidemark.internal.record;
