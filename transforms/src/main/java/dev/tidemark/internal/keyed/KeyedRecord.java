package dev.tidemark.internal.keyed;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.Span;
import dev.tidemark.internal.state.Timed;
import dev.tidemark.internal.time.SubMillisecondCoder;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/** One on-time record as it reaches its key, or several that were combined before the shuffle. */
public final class KeyedRecord extends Span {
  private final int input;
  private final boolean combined;
  private final long time;
  private final long watermark;
  private final int nanos;

  /** Set if the data is not in the bytes of its coder, but as this run's template wrote it. */
  private final @Nullable RecordRun run;

  private @Nullable KeyedRecord inFull;

  /** Its data is the next bytes of a reader. */
  public KeyedRecord(
      int input, boolean combined, long time, long watermark, ByteReader in, int length) {
    this(input, combined, time, watermark, in, length, null);
  }

  KeyedRecord(
      int input,
      boolean combined,
      long time,
      long watermark,
      ByteReader in,
      int length,
      @Nullable RecordRun run) {
    super(in, length);
    this.input = input;
    this.combined = combined;
    this.time = time;
    this.watermark = watermark;
    this.run = run;
    nanos = 0;
  }

  private KeyedRecord(KeyedRecord same, long time, long watermark, int nanos) {
    super(same);
    input = same.input;
    combined = same.combined;
    run = null;
    this.time = time;
    this.watermark = watermark;
    this.nanos = nanos;
  }

  /** Not for a record of a run, whose template may need the old times. */
  public KeyedRecord at(long newTime, long newWatermark) {
    return new KeyedRecord(this, newTime, newWatermark, 0);
  }

  boolean isTemplated() {
    return run != null;
  }

  @Override
  @SuppressWarnings("unchecked") // The run is of this coder's input.
  public <T> T decode(Coder<T> coder) {
    return run == null ? super.decode(coder) : (T) run.decode(this);
  }

  /** The same, in the bytes of its coder. */
  KeyedRecord inFull() {
    if (run == null) {
      return this;
    }
    if (inFull == null) {
      byte[] bytes = run.encode(this);
      inFull = new KeyedRecord(input, false, time, watermark, new ByteReader(bytes), bytes.length);
    }
    return inFull;
  }

  /** The same, with the part of its time that is finer than a millisecond. */
  KeyedRecord withNanosFrom(Coder<?> coder) {
    int its = combined ? 0 : SubMillisecondCoder.nanosOf(coder, this, time);
    return its == 0 ? this : new KeyedRecord(this, time, watermark, its);
  }

  int nanos() {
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

  public Timed timed() {
    return new Timed(time, this);
  }
}
