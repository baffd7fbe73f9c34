package dev.tidemark.internal.block;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.codec.Span;
import dev.tidemark.internal.state.Timed;
import dev.tidemark.internal.time.SubMillisecondCoder;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/** One on-time record as it reaches its key, or several that were combined before the shuffle. */
public final class KeyedRecord extends Span {
  /** Reads a record that is not in the bytes of its coder, but as a template wrote it. */
  public interface Templated {
    Object decode(KeyedRecord record);

    /** The bytes that the coder gives for it. */
    byte[] encode(KeyedRecord record);

    int nanosOf(KeyedRecord record);
  }

  private final int input;
  private final boolean combined;
  private final long time;
  private final long watermark;
  private final int nanos;
  private final @Nullable Templated template;
  private @Nullable KeyedRecord inFull;

  /** Its data is the next bytes of a reader. */
  public KeyedRecord(
      int input, boolean combined, long time, long watermark, ByteReader in, int length) {
    this(input, combined, time, watermark, in, length, null);
  }

  public KeyedRecord(
      int input,
      boolean combined,
      long time,
      long watermark,
      ByteReader in,
      int length,
      @Nullable Templated template) {
    super(in, length);
    this.input = input;
    this.combined = combined;
    this.time = time;
    this.watermark = watermark;
    this.template = template;
    nanos = template == null ? 0 : template.nanosOf(this);
  }

  private KeyedRecord(KeyedRecord same, long time, long watermark, int nanos) {
    super(same);
    input = same.input;
    combined = same.combined;
    template = null;
    this.time = time;
    this.watermark = watermark;
    this.nanos = nanos;
  }

  public static KeyedRecord of(int input, long time, long watermark, byte[] encoded) {
    return new KeyedRecord(input, false, time, watermark, new ByteReader(encoded), encoded.length);
  }

  /** Not for a templated record, whose template may need the old times. */
  public KeyedRecord at(long newTime, long newWatermark) {
    return new KeyedRecord(this, newTime, newWatermark, 0);
  }

  public boolean isTemplated() {
    return template != null;
  }

  @Override
  @SuppressWarnings("unchecked") // The template is of this coder's input.
  public <T> T decode(Coder<T> coder) {
    return template == null ? super.decode(coder) : (T) template.decode(this);
  }

  /** The same, in the bytes of its coder. */
  public KeyedRecord inFull() {
    if (template == null) {
      return this;
    }
    if (inFull == null) {
      inFull = of(input, time, watermark, template.encode(this));
    }
    return inFull;
  }

  /** The same, with the part of its time that is finer than a millisecond. */
  public KeyedRecord withNanosFrom(Coder<?> coder) {
    int its = combined ? 0 : SubMillisecondCoder.nanosOf(coder, this, time);
    return its == 0 ? this : new KeyedRecord(this, time, watermark, its);
  }

  public int nanos() {
    return nanos;
  }

  /** Which input it came from, counting from 0. */
  public int input() {
    return input;
  }

  public boolean combined() {
    return combined;
  }

  public long time() {
    return time;
  }

  /** The watermark by which it was judged. */
  public long watermark() {
    return watermark;
  }

  /** As it is stored. */
  public Timed timed() {
    return new Timed(time, inFull());
  }

  /** The same, with its watermark behind its bytes, where decoding never reaches. */
  public Timed timedWithWatermark() {
    KeyedRecord full = inFull();
    return new Timed(
        time,
        full.copyTo(new ByteWriter(full.length() + Long.BYTES)).fixedLong(watermark).finish());
  }
}
