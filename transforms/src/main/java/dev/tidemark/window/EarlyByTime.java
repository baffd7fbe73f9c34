package dev.tidemark.window;

import java.io.Serializable;
import org.joda.time.Instant;

/** The triggers that start a timer at the first record after a firing. */
record EarlyByTime<V>(Alarm alarm) implements WindowTrigger<V> {
  @FunctionalInterface
  interface Alarm extends Serializable {
    void set(Instant time, Context window);
  }

  @Override
  public Action onElement(V value, Instant time, Context window) {
    if (window.hasEnded()) {
      return Action.FIRE;
    }
    if (window.recordsSinceFiring() == 1) {
      alarm.set(time, window);
    }
    return Action.CONTINUE;
  }

  @Override
  public Action onEventTimer(Instant time, Context window) {
    return window.recordsSinceFiring() > 0 ? Action.FIRE : Action.CONTINUE;
  }

  @Override
  public Action onProcessingTimer(Instant time, Context window) {
    return onEventTimer(time, window);
  }
}
