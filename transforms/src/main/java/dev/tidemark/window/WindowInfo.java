package dev.tidemark.window;

import org.joda.time.Instant;

/** The window being evaluated. Revision 0 is its first firing; a higher one is an update. */
public record WindowInfo<K>(K key, Instant start, Instant end, long revision) {}
