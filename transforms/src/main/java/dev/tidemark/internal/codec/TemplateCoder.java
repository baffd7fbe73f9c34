package dev.tidemark.internal.codec;

import org.jspecify.annotations.Nullable;

/** The coder of values that have much in common, which a run of them need hold only once. */
public interface TemplateCoder<T> {
  /** What some values share. */
  interface Template<T> {
    void save(ByteWriter out);

    /** Whether it can write this value. */
    boolean fits(T value);

    /** The record's time and arrival watermark travel beside it, and need not be repeated. */
    void write(T value, long time, long watermark, ByteWriter out);

    /** How far a written value is past the millisecond of its record, in nanoseconds. */
    int nanosOf(ByteReader in);

    /** Gives a value equal to the one that was written. */
    T read(ByteReader in, long time, long watermark);
  }

  /** A template that this value and others like it fit, or null if there is none. */
  @Nullable Template<T> templateOf(T value);

  Template<T> readTemplate(ByteReader in);
}
