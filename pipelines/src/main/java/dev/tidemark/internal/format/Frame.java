package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one record, where it starts, and what is wrong with it if that shows without
 * parsing.
 */
public final class Frame {
  private final byte[] bytes;
  private final long position;
  private final @Nullable String problem;

  public Frame(byte[] bytes, long position, @Nullable String problem) {
    this.bytes = bytes;
    this.position = position;
    this.problem = problem;
  }

  public byte[] bytes() {
    return bytes;
  }

  public long position() {
    return position;
  }

  public @Nullable String problem() {
    return problem;
  }

  boolean isAscii() {
    int bits = 0;
    for (byte next : bytes) {
      bits |= next;
    }
    return bits >= 0;
  }

  boolean isUtf8() {
    try {
      UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes));
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }
}
