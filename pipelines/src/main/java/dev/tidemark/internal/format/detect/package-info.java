/** The look at an input before the job starts: its format, its conventions and its parts. */
package dev.tidemark.internal.format.detect;
