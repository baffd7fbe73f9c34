package dev.tidemark.internal.format;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.Words;
import java.util.Arrays;

/** All that it takes to turn a {@link PlainRow} into JSON. */
public final class JsonLayout {
  private final byte delimiter;

  /** Each column's name as it opens its JSON value, after what closes the value before. */
  private final byte[][] members;

  /** How much longer than a row its JSON is. */
  private final int overhead;

  public JsonLayout(byte delimiter, byte[][] members) {
    this.delimiter = delimiter;
    this.members = members;
    int delimiters = members.length - 1;
    int size = "{\"}".length() - delimiters;
    for (byte[] member : members) {
      size += member.length;
    }
    overhead = size;
  }

  /** Reads what follows the delimiter, which {@link #save} writes first. */
  static JsonLayout read(byte delimiter, ByteReader in) {
    byte[][] members = new byte[in.size()][];
    Arrays.setAll(members, column -> in.bytes());
    return new JsonLayout(delimiter, members);
  }

  void save(ByteWriter out) {
    out.write(delimiter);
    out.count(members.length);
    for (byte[] member : members) {
      out.bytes(member);
    }
  }

  boolean isSameAs(JsonLayout other) {
    return other == this
        || (delimiter == other.delimiter && Arrays.deepEquals(members, other.members));
  }

  public int sizeOfJson(byte[] row) {
    return row.length + overhead;
  }

  void writeJson(byte[] row, ByteWriter out) {
    out.write('{');
    int at = 0;
    for (byte[] member : members) {
      out.write(member);
      int length = Long.BYTES;
      for (; length == Long.BYTES && at < row.length; at += length) {
        long word = Words.padded(row, at);
        length = Math.min(Words.firstOf(Words.marks(word, delimiter)), row.length - at);
        out.word(word, length);
      }
      at++;
    }
    out.word('"' | '}' << Byte.SIZE, 2);
  }
}
