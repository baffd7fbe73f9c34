package dev.tidemark.internal.format;

import java.io.Serializable;

/** The start of a record, where a {@link Framer} can begin. */
public record Cut(long offset, long line) implements Serializable {}
