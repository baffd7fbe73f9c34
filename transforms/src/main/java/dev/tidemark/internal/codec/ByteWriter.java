package dev.tidemark.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.StringUtf8Coder;

/** A growing, unsynchronised byte buffer with the few primitives that stored state is made of. */
public final class ByteWriter extends OutputStream {
  static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int LONGEST_COUNT = 10;

  /** Up to here, copying ASCII letter by letter is faster than making an array of it. */
  private static final int SHORT_TEXT = 16;

  private byte[] buffer;
  private int size;

  public ByteWriter() {
    this(64);
  }

  public ByteWriter(int expectedSize) {
    buffer = new byte[expectedSize];
  }

  public static <T> byte[] encode(Coder<T> coder, T value) {
    return new ByteWriter().value(coder, value).toByteArray();
  }

  @Override
  public void write(int b) {
    reserve(1);
    buffer[size++] = (byte) b;
  }

  @Override
  public void write(byte[] bytes) {
    write(bytes, 0, bytes.length);
  }

  @Override
  public void write(byte[] bytes, int from, int length) {
    reserve(length);
    System.arraycopy(bytes, from, buffer, size, length);
    size += length;
  }

  public ByteWriter fixedLong(long value) {
    reserve(Long.BYTES);
    LONGS.set(buffer, size, value);
    size += Long.BYTES;
    return this;
  }

  /** Writes seven bits a byte, so that small non-negative numbers are short. */
  public ByteWriter count(long value) {
    if (buffer.length - size < LONGEST_COUNT) {
      reserve(sizeOfCount(value));
    }
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      buffer[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    buffer[size++] = (byte) rest;
    return this;
  }

  /** As {@link #count}, for a number that may be negative. */
  public ByteWriter signed(long value) {
    return count(value << 1 ^ value >> (Long.SIZE - 1));
  }

  public static int sizeOfCount(long value) {
    return (Long.SIZE + 6 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }

  /** Writes the lowest bytes of a word, the very lowest first. */
  public void word(long word, int length) {
    reserve(Long.BYTES);
    WORDS.set(buffer, size, word);
    size += length;
  }

  public ByteWriter flag(boolean value) {
    write(value ? 1 : 0);
    return this;
  }

  public ByteWriter bytes(byte[] bytes) {
    count(bytes.length).write(bytes);
    return this;
  }

  public ByteWriter bytes(Span span) {
    return span.copyTo(count(span.length()));
  }

  public ByteWriter bytes(ByteWriter other) {
    count(other.size).write(other.buffer, 0, other.size);
    return this;
  }

  public ByteWriter text(String text) {
    int length = text.length();
    if (length > SHORT_TEXT) {
      return bytes(text.getBytes(UTF_8));
    }
    reserve(1 + length);
    int letters = 0;
    for (int i = 0; i < length; i++) {
      letters |= text.charAt(i);
      buffer[size + 1 + i] = (byte) text.charAt(i);
    }
    if (letters > Byte.MAX_VALUE) {
      return bytes(text.getBytes(UTF_8));
    }
    buffer[size] = (byte) length;
    size += 1 + length;
    return this;
  }

  public <T> ByteWriter value(Coder<T> coder, T value) {
    if (coder instanceof StringUtf8Coder && value instanceof String string) {
      return text(string);
    }
    try {
      coder.encode(value, this);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot encode a value with " + coder, e);
    }
  }

  /** Writes a value as {@link #bytes} would write its encoding. */
  public <T> ByteWriter sizedValue(Coder<T> coder, T value) {
    int start = startSized();
    return value(coder, value).endSized(start);
  }

  /** Leaves room for the length of what follows, and returns the argument of {@link #endSized}. */
  public int startSized() {
    write(0);
    return size - 1;
  }

  public ByteWriter endSized(int start) {
    int length = size - start - 1;
    int longer = sizeOfCount(length) - 1;
    if (longer > 0) {
      reserve(longer);
      System.arraycopy(buffer, start + 1, buffer, start + 1 + longer, length);
    }
    size = start;
    count(length).size += length;
    return this;
  }

  public long fixedLongAt(int position) {
    return (long) LONGS.get(buffer, position);
  }

  public void copyRange(int from, int to, ByteWriter out) {
    out.write(buffer, from, to - from);
  }

  public int size() {
    return size;
  }

  public ByteWriter reset() {
    return truncate(0);
  }

  public ByteWriter truncate(int earlierSize) {
    size = earlierSize;
    return this;
  }

  /** The bytes, without a copy if their size was expected. Ends the use of this object. */
  public byte[] finish() {
    return size == buffer.length ? buffer : toByteArray();
  }

  public byte[] toByteArray() {
    return Arrays.copyOf(buffer, size);
  }

  public byte[] toByteArray(int from) {
    return Arrays.copyOfRange(buffer, from, size);
  }

  private void reserve(int more) {
    if (more > buffer.length - size) {
      buffer = Arrays.copyOf(buffer, Math.max(buffer.length * 2, size + more));
    }
  }
}
