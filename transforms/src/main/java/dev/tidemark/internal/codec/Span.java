package dev.tidemark.internal.codec;

import java.util.Arrays;
import org.apache.beam.sdk.coders.Coder;

/**
 * A value's bytes where they lie among others, which must not change. They are copied only for
 * someone who wants an array.
 */
public class Span {
  private byte[] buffer;
  private int from;
  private final int length;

  protected Span(byte[] bytes) {
    buffer = bytes;
    length = bytes.length;
  }

  /** Takes the next bytes of a reader. */
  protected Span(ByteReader in, int length) {
    buffer = in.buffer();
    from = in.position();
    this.length = length;
    in.seek(from + length);
  }

  protected Span(Span same) {
    buffer = same.buffer;
    from = same.from;
    length = same.length;
  }

  public final int length() {
    return length;
  }

  public final ByteReader reader() {
    return new ByteReader(buffer, from, from + length);
  }

  public <T> T decode(Coder<T> coder) {
    return reader().value(coder);
  }

  public final byte[] data() {
    if (length != buffer.length) {
      buffer = Arrays.copyOfRange(buffer, from, from + length);
      from = 0;
    }
    return buffer;
  }

  public final ByteWriter copyTo(ByteWriter out) {
    out.write(buffer, from, length);
    return out;
  }

  public final int compareBytes(Span other) {
    return Arrays.compareUnsigned(
        buffer, from, from + length, other.buffer, other.from, other.from + other.length);
  }
}
