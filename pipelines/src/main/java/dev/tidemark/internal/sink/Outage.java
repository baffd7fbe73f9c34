package dev.tidemark.internal.sink;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Spaces out the attempts at a destination that is {@link Destination.Unavailable}. */
public final class Outage {
  private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(500);

  private long nextAttempt = System.nanoTime();

  /** Tries a step until it gets through, or the thread is interrupted. */
  public static void waitOut(Destination.Step step) throws IOException {
    Outage outage = new Outage();
    while (!outage.attempt(step)) {
      LockSupport.parkNanos(PAUSE / 5);
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("stopped while waiting for the output");
      }
    }
  }

  /** Says whether the step got through. Soon after a failure it is not even tried. */
  boolean attempt(Destination.Step step) throws IOException {
    long start = System.nanoTime();
    if (start - nextAttempt < 0) {
      return false;
    }
    try {
      step.run();
      return true;
    } catch (Destination.Unavailable e) {
      // An attempt that hangs must leave the job time to work.
      nextAttempt = System.nanoTime() + Math.max(PAUSE, System.nanoTime() - start);
      return false;
    }
  }
}
