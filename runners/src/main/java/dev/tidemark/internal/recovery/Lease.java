package dev.tidemark.internal.recovery;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stands in for a lock where there is none: a file that its holder keeps changing. It refuses a
 * second start by mistake. What makes one safe is that only the newest attempt may publish.
 */
final class Lease implements Closeable {
  static final String NAME = ".lease";
  private static final Logger LOG = LoggerFactory.getLogger(Lease.class);
  private static final long RENEW_MILLIS = 2000;
  private static final long EXPIRY_MILLIS = 4 * RENEW_MILLIS;

  private final Location file;
  private final String holder = UUID.randomUUID().toString();
  private final ScheduledExecutorService renewer =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "tidemark-lease");
            thread.setDaemon(true);
            return thread;
          });
  private long renewals;
  private boolean closed;

  Lease(Location file) throws IOException {
    this.file = file;
    file.writeLine(holder);
    var unused =
        renewer.scheduleWithFixedDelay(
            this::renew, RENEW_MILLIS, RENEW_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Watches the file instead of comparing clocks, which differ between machines. */
  static void awaitExpiry(Location file, String whenRenewed) throws IOException {
    String first = file.readLine();
    String now = first;
    long expiry = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(EXPIRY_MILLIS);
    while (!now.isEmpty() && System.nanoTime() - expiry < 0) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(RENEW_MILLIS / 4));
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("interrupted while waiting for " + file);
      }
      now = file.readLine();
      if (!now.isEmpty() && !now.equals(first)) {
        throw new BadInput(whenRenewed);
      }
    }
  }

  private synchronized void renew() {
    try {
      if (!closed && file.readLine().startsWith(holder)) {
        file.writeLine(holder + " " + ++renewals);
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("Could not renew {}", file, e);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    renewer.shutdown();
    if (file.readLine().startsWith(holder)) {
      file.delete();
    }
  }
}
