package dev.tidemark.internal.sink;

import dev.tidemark.internal.time.Times;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.jspecify.annotations.Nullable;

/** What one writer of an {@link Outbox} holds while its job runs. */
final class OutboxWriter implements Closeable {
  private final Outbox outbox;
  final Spool spool;
  private @Nullable Closeable lock;

  /** Null until it has taken over the spool. */
  private @Nullable Ledger latest;

  /** Output before this position is covered by a complete checkpoint. */
  private final AtomicLong safe = new AtomicLong();

  private final int key;
  private final Outage outage = new Outage();
  private long waitingSince = Times.NEVER;

  OutboxWriter(Outbox outbox, int key) {
    this.outbox = outbox;
    this.key = key;
    spool = outbox.spoolOf(key);
  }

  boolean isNew() {
    return latest == null;
  }

  boolean hasEnded() {
    return latest != null && latest.inputEnded;
  }

  Ledger load(byte @Nullable [] state) throws IOException {
    Ledger ledger = Ledger.read(state);
    if (latest == null) {
      if (outbox.when() == Outbox.Publish.ON_CHECKPOINT) {
        outbox.requireNewestAttempt();
        lock = outbox.lock(key);
      }
      spool.adopt(ledger, outbox.fromSavepoint());
      // Whatever was restored came from a complete checkpoint.
      safe.set(ledger.end);
    }
    latest = ledger;
    return ledger;
  }

  /** During an outage the job goes on, and its output waits in the spool. */
  void publishIfDue(Ledger ledger) throws IOException {
    long waiting = publishable(ledger) - spool.published();
    long now = System.currentTimeMillis();
    waitingSince = waiting <= 0 ? Times.NEVER : Math.min(waitingSince, now);
    if ((waiting <= 0 || outbox.destination().isDue(waiting, now - waitingSince))
        && outage.attempt(() -> publish(ledger))) {
      waitingSince = Times.NEVER;
    }
  }

  /** For what no later timer would publish. */
  void publishNow(Ledger ledger) throws IOException {
    Outage.waitOut(() -> publish(ledger));
  }

  private long publishable(Ledger ledger) {
    return switch (outbox.when()) {
      case ON_CHECKPOINT -> safe.get();
      case AS_IT_COMES -> ledger.end;
      case AT_THE_END -> 0;
    };
  }

  private void publish(Ledger ledger) throws IOException {
    long position = publishable(ledger);
    if (position > spool.published()) {
      outbox.requireNewestAttempt();
    }
    spool.publish(ledger, position);
  }

  void finishBundle(DoFn.BundleFinalizer finalizer) throws IOException {
    if (latest == null || outbox.when() == Outbox.Publish.AT_THE_END) {
      return;
    }
    spool.sync();
    if (spool.mayCopyNow()) {
      saveCopy(latest);
    }
    long covered = latest.end;
    if (outbox.when() == Outbox.Publish.ON_CHECKPOINT && covered > safe.get()) {
      // Flink runs this once the next checkpoint is complete.
      finalizer.afterBundleCommit(
          BoundedWindow.TIMESTAMP_MAX_VALUE, () -> safe.accumulateAndGet(covered, Math::max));
    }
  }

  void saveCopy(Ledger ledger) throws IOException {
    if (!spool.isCopied(ledger)) {
      outbox.requireNewestAttempt();
      spool.saveCopy(ledger);
    }
  }

  /**
   * After a savepoint or the last checkpoint no timer fires any more, so the rest goes out here.
   */
  @Override
  public void close() throws IOException {
    try (Closeable unlock = lock;
        spool) {
      if (latest != null
          && !outbox.folder().hasLocks()
          && !Thread.currentThread().isInterrupted()) {
        saveCopy(latest);
      }
      if (outbox.when() == Outbox.Publish.ON_CHECKPOINT
          && latest != null
          && safe.get() > spool.published()
          && !Thread.currentThread().isInterrupted()) {
        outbox.requireNewestAttempt();
        Ledger last = latest;
        Outage.waitOut(
            () -> {
              spool.recover();
              spool.publish(last, safe.get());
            });
      }
    }
  }
}
