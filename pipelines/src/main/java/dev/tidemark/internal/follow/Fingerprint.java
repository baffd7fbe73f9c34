package dev.tidemark.internal.follow;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import java.util.zip.CRC32C;

/** The first bytes of a file, by which it is known again under any name. */
record Fingerprint(int length, long checksum) {
  static final int MOST_BYTES = 1 << 16;
  static final Fingerprint NONE = of(new byte[0], 0);

  static Fingerprint of(byte[] head, long length) {
    CRC32C sum = new CRC32C();
    int taken = (int) Math.min(head.length, length);
    sum.update(head, 0, taken);
    return new Fingerprint(taken, sum.getValue());
  }

  boolean starts(byte[] head) {
    return equals(of(head, length));
  }

  static Fingerprint read(ByteReader in) {
    return new Fingerprint(in.size(), in.count());
  }

  void write(ByteWriter out) {
    out.count(length).count(checksum);
  }
}
