package dev.tidemark.internal.state;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import java.util.Arrays;

/** Bytes at a time. Ordered by time, then by content, so that ties never depend on arrival. */
public final class Timed implements Comparable<Timed> {
  private static final byte[] EMPTY = {};
  private final long time;
  private final byte[] data;

  public Timed(long time, byte[] data) {
    this.time = time;
    this.data = data;
  }

  /** The entry that sorts before all others of its time. */
  public static Timed at(long time) {
    return new Timed(time, EMPTY);
  }

  static Timed read(ByteReader in) {
    return new Timed(in.fixedLong(), in.bytes());
  }

  public long time() {
    return time;
  }

  public byte[] data() {
    return data;
  }

  void write(ByteWriter out) {
    out.fixedLong(time).bytes(data);
  }

  /** The shortest entry that sorts after {@code previous} and not after this one. */
  Timed fenceAfter(Timed previous) {
    if (previous.time < time) {
      return at(time);
    }
    int differsAt = Arrays.mismatch(previous.data, data);
    return differsAt < 0 ? this : new Timed(time, Arrays.copyOf(data, differsAt + 1));
  }

  @Override
  public int compareTo(Timed other) {
    return time != other.time
        ? Long.compare(time, other.time)
        : Arrays.compareUnsigned(data, other.data);
  }
}
