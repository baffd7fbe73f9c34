/** What lies between a file and its records: compression, archives and wide encodings. */
package dev.tidemark.internal.format.compression;
