package dev.tidemark.internal.window;

import dev.tidemark.internal.host.KeyContext;
import dev.tidemark.internal.time.Times;
import dev.tidemark.window.WindowTrigger;
import org.joda.time.Instant;

/** A pane as its trigger sees it. */
record TriggerView(Pane<?, ?> pane, KeyContext<?> context) implements WindowTrigger.Context {
  @Override
  public Instant windowStart() {
    return Instant.ofEpochMilli(pane.start);
  }

  @Override
  public Instant windowEnd() {
    return Instant.ofEpochMilli(pane.end);
  }

  @Override
  public boolean hasEnded() {
    return pane.ended;
  }

  @Override
  public Instant watermark() {
    return Instant.ofEpochMilli(context.watermark());
  }

  @Override
  public Instant processingTime() {
    return Instant.ofEpochMilli(context.clock());
  }

  @Override
  public long recordsSinceFiring() {
    return pane.sinceFiring;
  }

  @Override
  public long state() {
    return pane.triggerState;
  }

  @Override
  public void setState(long state) {
    pane.triggerState = state;
  }

  @Override
  public void setEventTimer(Instant time) {
    // A timer that sets itself again would otherwise run through all the time of a global window.
    if (!context.inputEnded() || pane.end <= Times.END) {
      pane.eventAlarm = Math.min(time.getMillis(), Times.END + 1);
    }
  }

  @Override
  public void setProcessingTimer(Instant time) {
    // At the end of input every timer fires, so one that sets itself again would never stop.
    if (!context.inputEnded()) {
      pane.clockAlarm = Math.min(time.getMillis(), Times.END);
    }
  }
}
