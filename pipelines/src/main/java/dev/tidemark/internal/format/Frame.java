package dev.tidemark.internal.format;

import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.Words;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One record as its framer gives it: bytes, or the fields that a typed format has decoded. It knows
 * where it starts, and what is wrong with it if that shows without parsing.
 */
public final class Frame {
  private static final byte[] NO_BYTES = {};

  private final byte[] buffer;
  private int from;
  private int to;
  private int asciiBefore;
  private long position;
  private final boolean endsWithLineBreak;
  private final Extras extras;

  /** What came with a message besides its bytes, by name. */
  public interface Attributes {
    @Nullable String get(String name);
  }

  /** A record of a typed format. */
  public interface Typed {
    /** It may lack the fields that the job does not read. */
    Value.Struct fields();

    /** All its fields; to be asked before the framer moves on. Throws {@link Unreadable}. */
    default Value.Struct whole() {
      return fields();
    }
  }

  /** What most frames lack. */
  private record Extras(
      @Nullable Unreadable problem,
      @Nullable Format section,
      @Nullable Attributes attributes,
      @Nullable Typed typed) {
    static final Extras NONE = new Extras(null, null, null, null);

    static Extras of(@Nullable Unreadable problem) {
      return problem == null ? NONE : new Extras(problem, null, null, null);
    }
  }

  public Frame(byte[] bytes, long position, @Nullable String problem) {
    this(bytes, 0, bytes.length, position, problem, false);
  }

  Frame(
      byte[] buffer,
      int from,
      int to,
      long position,
      @Nullable String problem,
      boolean endsWithLineBreak) {
    this(
        buffer,
        from,
        to,
        position,
        endsWithLineBreak,
        Extras.of(problem == null ? null : new Unreadable(problem)));
  }

  private Frame(
      byte[] buffer, int from, int to, long position, boolean endsWithLineBreak, Extras extras) {
    this.buffer = buffer;
    this.from = from;
    this.to = to;
    this.position = position;
    this.endsWithLineBreak = endsWithLineBreak;
    this.extras = extras;
  }

  /** Stands for records of which nothing could be read. */
  public static Frame lost(long position, Unreadable problem) {
    return new Frame(NO_BYTES, 0, 0, position, false, Extras.of(problem));
  }

  /** The size is about that of the record in memory. */
  public static Frame of(Typed record, int size, long position) {
    return new Frame(NO_BYTES, -size, 0, position, false, new Extras(null, null, null, record));
  }

  /** For a framer, which reuses a frame for the sound records in its buffer. */
  Frame moveTo(int newFrom, int newTo, long newPosition, int firstNonAscii) {
    asciiBefore = firstNonAscii;
    from = newFrom;
    to = newTo;
    position = newPosition;
    return this;
  }

  /** The same place, with other content. */
  public Frame withBytes(byte[] bytes) {
    return new Frame(bytes, 0, bytes.length, position, endsWithLineBreak, extras);
  }

  public Frame withAttributes(Attributes attributes) {
    return with(new Extras(extras.problem, extras.section, attributes, extras.typed));
  }

  public Frame inSection(Format format) {
    return with(new Extras(extras.problem, format, extras.attributes, extras.typed));
  }

  private Frame with(Extras other) {
    return new Frame(buffer, from, to, position, endsWithLineBreak, other);
  }

  /** The same, in bytes that no framer reuses. */
  public Frame kept() {
    return extras.typed != null ? this : withBytes(bytes());
  }

  /** The array in which a record of text lies, between {@link #from} and {@link #to}. */
  public byte[] buffer() {
    return buffer;
  }

  public int from() {
    return from;
  }

  public int to() {
    return to;
  }

  public int size() {
    return to - from;
  }

  public @Nullable Typed typed() {
    return extras.typed;
  }

  /** Its text, or a typed record's JSON, in an array that no framer reuses. */
  public byte[] bytes() {
    if (extras.typed == null) {
      // A framer's buffer always has room to spare.
      return size() == buffer.length ? buffer : Arrays.copyOfRange(buffer, from, to);
    }
    try {
      return extras.typed.whole().json();
    } catch (Unreadable e) {
      return extras.typed.fields().json();
    }
  }

  public long position() {
    return position;
  }

  public @Nullable String problem() {
    return extras.problem == null ? null : extras.problem.reason();
  }

  public boolean concernsFile() {
    return extras.problem != null && extras.problem.concernsFile();
  }

  /** Throws {@link Unreadable} if there is a problem. */
  public void check() {
    if (extras.problem != null) {
      throw extras.problem;
    }
  }

  /** If not, the record may have been cut off. */
  public boolean endsWithLineBreak() {
    return endsWithLineBreak;
  }

  /** The format of this record, in an input whose columns may change on the way. */
  public @Nullable Format section() {
    return extras.section;
  }

  public @Nullable String attribute(String name) {
    return extras.attributes == null ? null : extras.attributes.get(name);
  }

  public boolean isAscii() {
    return extras.typed != null || Words.indexOfNonAscii(buffer, from, to) == to;
  }

  public boolean isUtf8() {
    return asciiBefore >= to || Words.isUtf8(buffer, Math.max(from, asciiBefore), to);
  }
}
