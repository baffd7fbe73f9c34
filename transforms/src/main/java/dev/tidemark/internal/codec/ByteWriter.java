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

/** A growing, unsynchronised byte buffer with the few primitives that stored state is made of. */
public final class ByteWriter extends OutputStream {
  static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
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
    reserve(10);
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      buffer[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    buffer[size++] = (byte) rest;
    return this;
  }

  public ByteWriter flag(boolean value) {
    write(value ? 1 : 0);
    return this;
  }

  public ByteWriter bytes(byte[] bytes) {
    count(bytes.length).write(bytes);
    return this;
  }

  public ByteWriter bytes(ByteWriter other) {
    count(other.size).write(other.buffer, 0, other.size);
    return this;
  }

  public ByteWriter text(String text) {
    return bytes(text.getBytes(UTF_8));
  }

  public <T> ByteWriter value(Coder<T> coder, T value) {
    try {
      coder.encode(value, this);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot encode a value with " + coder, e);
    }
  }

  public int size() {
    return size;
  }

  public ByteWriter reset() {
    size = 0;
    return this;
  }

  public byte[] toByteArray() {
    return Arrays.copyOf(buffer, size);
  }

  private void reserve(int more) {
    if (more > buffer.length - size) {
      buffer = Arrays.copyOf(buffer, Math.max(buffer.length * 2, size + more));
    }
  }
}
