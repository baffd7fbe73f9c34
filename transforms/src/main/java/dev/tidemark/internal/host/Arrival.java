package dev.tidemark.internal.host;

import dev.tidemark.internal.state.Timed;

/** One on-time record as it reaches its key, or several that were combined before the shuffle. */
public final class Arrival {
  private final int inlet;
  private final boolean combined;
  private final long time;
  private final long watermark;
  private final byte[] data;

  Arrival(int inlet, boolean combined, long time, long watermark, byte[] data) {
    this.inlet = inlet;
    this.combined = combined;
    this.time = time;
    this.watermark = watermark;
    this.data = data;
  }

  Arrival at(long newTime, long newWatermark) {
    return new Arrival(inlet, combined, newTime, newWatermark, data);
  }

  /** Which input it came from, counting from 0. */
  public int inlet() {
    return inlet;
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

  public byte[] data() {
    return data;
  }

  public Timed timed() {
    return new Timed(time, data);
  }
}
