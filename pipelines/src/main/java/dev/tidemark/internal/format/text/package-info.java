/** Delimited text and logs. */
package dev.tidemark.internal.format.text;
