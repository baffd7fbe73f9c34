package dev.tidemark.internal.source;

/** The {@link Idleness} of an input that is one partition. */
public final class StreamIdleness {
  private final Idleness idleness;
  private long lastRecord;
  private long lastPoll;
  private boolean idle;

  public StreamIdleness(long timeout, long now) {
    idleness = new Idleness(timeout, now);
    lastRecord = now;
    lastPoll = now;
  }

  /** Notes a valid record, which took the watermark to this. */
  public void saw(long watermark, long now) {
    lastRecord = now;
    idleness.saw(watermark, now);
  }

  /** Moves the watermark on if the input is idle. */
  public void endPoll(RecordStamper stamper, boolean drained, long now) {
    idle = drained && idleness.isIdle(lastRecord, now);
    if (idle) {
      stamper.raiseTo(idleness.follow(stamper.watermark(), lastPoll, now), now);
    }
    lastPoll = now;
  }

  public boolean isIdle() {
    return idle;
  }

  public void otherInputsAt(long watermark) {
    idleness.otherInputsAt(watermark);
  }
}
