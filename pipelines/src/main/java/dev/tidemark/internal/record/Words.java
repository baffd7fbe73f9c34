package dev.tidemark.internal.record;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Looks at eight bytes at a time. The first byte is the lowest of a word. */
public final class Words {
  public static final long HIGH_BITS = 0x8080808080808080L;

  private static final long LOW_BITS = 0x0101010101010101L;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Words() {}

  public static long at(byte[] bytes, int index) {
    return (long) LONGS.get(bytes, index);
  }

  /** Where a byte first is, or {@code to}. */
  public static int indexOf(byte[] bytes, int from, int to, byte wanted) {
    int at = from;
    for (; at < to && at <= bytes.length - Long.BYTES; at += Long.BYTES) {
      long found = marks(at(bytes, at), wanted);
      if (found != 0) {
        return Math.min(at + firstOf(found), to);
      }
    }
    while (at < to && bytes[at] != wanted) {
      at++;
    }
    return Math.min(at, to);
  }

  /** Where a line break or this mark first is, or {@code to}. */
  public static int indexOfBreakOr(byte[] bytes, int from, int to, byte mark) {
    int at = from;
    for (; at <= to - Long.BYTES; at += Long.BYTES) {
      long word = at(bytes, at);
      long found = marks(word, (byte) '\n') | marks(word, (byte) '\r') | marks(word, mark);
      if (found != 0) {
        return at + firstOf(found);
      }
    }
    while (at < to && bytes[at] != '\n' && bytes[at] != '\r' && bytes[at] != mark) {
      at++;
    }
    return at;
  }

  /** Where a byte that a JSON string must escape first is, or {@code to}. */
  public static int indexOfEscape(byte[] bytes, int from, int to) {
    int at = from;
    for (; at < to && at <= bytes.length - Long.BYTES; at += Long.BYTES) {
      long word = at(bytes, at);
      long found = marks(word, (byte) '"') | marks(word, (byte) '\\') | marksBelow(word, ' ');
      if (found != 0) {
        return Math.min(at + firstOf(found), to);
      }
    }
    while (at < to && bytes[at] != '"' && bytes[at] != '\\' && (bytes[at] & 0xFF) >= ' ') {
      at++;
    }
    return Math.min(at, to);
  }

  /** Where a byte beyond ASCII first is, or {@code to}. */
  public static int indexOfNonAscii(byte[] bytes, int from, int to) {
    int at = from;
    for (; at < to && at <= bytes.length - Long.BYTES; at += Long.BYTES) {
      long found = at(bytes, at) & HIGH_BITS;
      if (found != 0) {
        return Math.min(at + firstOf(found), to);
      }
    }
    while (at < to && bytes[at] >= 0) {
      at++;
    }
    return Math.min(at, to);
  }

  public static boolean isUtf8(byte[] bytes, int from, int to) {
    for (int at = indexOfNonAscii(bytes, from, to); at < to; at = indexOfNonAscii(bytes, at, to)) {
      int lead = bytes[at] & 0xFF;
      int length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
      if (lead < 0xC2 || lead > 0xF4 || at + length > to) {
        return false;
      }
      // The second byte rules out overlong forms, surrogates and what is beyond Unicode.
      int second = bytes[at + 1] & 0xFF;
      if (second < (lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80)
          || second > (lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF)
          || (length > 2 && (bytes[at + 2] & 0xC0) != 0x80)
          || (length > 3 && (bytes[at + 3] & 0xC0) != 0x80)) {
        return false;
      }
      at += length;
    }
    return true;
  }

  /** The bytes from an index on, with zeros for any that are past the end. There must be a word. */
  public static long padded(byte[] bytes, int index) {
    int last = bytes.length - Long.BYTES;
    return index <= last ? at(bytes, index) : at(bytes, last) >>> ((index - last) * Byte.SIZE);
  }

  /** From one to eight bytes as the last of a word, after zeros. */
  public static long last(byte[] bytes, int from, int to) {
    if (from <= bytes.length - Long.BYTES) {
      return at(bytes, from) << ((Long.BYTES - (to - from)) * Byte.SIZE);
    }
    long word = 0;
    for (int at = from; at < to; at++) {
      word = (word >>> Byte.SIZE) | (long) bytes[at] << (Long.SIZE - Byte.SIZE);
    }
    return word;
  }

  /** Where the first marked byte of a word is, or 8. */
  public static int firstOf(long marks) {
    return Long.numberOfTrailingZeros(marks) >>> 3;
  }

  public static long repeated(int value) {
    return (value & 0xFF) * LOW_BITS;
  }

  /** Sets the high bit of each such byte, and of no other. */
  public static long marksExactly(long word, byte wanted) {
    long differences = word ^ repeated(wanted);
    return ~(((differences & ~HIGH_BITS) + ~HIGH_BITS) | differences) & HIGH_BITS;
  }

  /** Sets the high bit of the first such byte. Later bytes may be marked wrongly. */
  public static long marks(long word, byte wanted) {
    return marksBelow(word ^ repeated(wanted), 1);
  }

  private static long marksBelow(long word, int limit) {
    return (word - limit * LOW_BITS) & ~word & HIGH_BITS;
  }
}
