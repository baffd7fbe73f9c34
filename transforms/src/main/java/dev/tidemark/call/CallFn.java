package dev.tidemark.call;

import dev.tidemark.internal.runner.CarriedTimes;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.values.KV;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** Starts a call for each record, and waits for all of them at the end of the bundle. */
final class CallFn<K, V, U> extends DoFn<KV<K, V>, Called<K, V, U>>
    implements CarriedTimes.Reader, CarriedTimes.Keeper {
  /** One slow call holds back the answers behind it, but only this many for each that may fly. */
  private static final int WAITING_PER_CALL = 16;

  private static final long LONGEST_PAUSE = 60_000;

  private record Pending<K, V, U>(Future<Called<K, V, U>> outcome, Instant timestamp) {}

  private final Call<V, U> call;
  private final Patience patience;
  private transient ExecutorService threads;
  private transient Semaphore room;
  private transient CountDownLatch tornDown;
  private transient Deque<Pending<K, V, U>> pending;

  CallFn(Call<V, U> call, Patience patience) {
    this.call = call;
    this.patience = patience;
  }

  @Setup
  public void setup() {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    threads =
        Executors.newCachedThreadPool(
            task -> {
              Thread thread = new Thread(task, "tidemark-call");
              thread.setContextClassLoader(loader);
              thread.setDaemon(true);
              return thread;
            });
    room = new Semaphore(patience.inFlight());
    tornDown = new CountDownLatch(1);
    pending = new ArrayDeque<>();
  }

  @ProcessElement
  public void process(ProcessContext context) throws InterruptedException, ExecutionException {
    room.acquire();
    KV<K, V> record = context.element();
    PaneInfo pane = context.pane();
    pending.add(new Pending<>(threads.submit(() -> attempts(record, pane)), context.timestamp()));
    while (!pending.isEmpty()
        && (pending.element().outcome.isDone()
            || pending.size() > (long) WAITING_PER_CALL * patience.inFlight())) {
      Pending<K, V, U> first = pending.remove();
      context.outputWithTimestamp(first.outcome.get(), first.timestamp);
    }
  }

  private Called<K, V, U> attempts(KV<K, V> record, PaneInfo pane) throws InterruptedException {
    try {
      long pause = patience.pause();
      for (int retry = 0; ; retry++, pause = Math.max(pause, Math.min(2 * pause, LONGEST_PAUSE))) {
        Called<K, V, U> outcome = attempt(record, pane);
        if (outcome.answer() != null
            || retry == patience.retries()
            || tornDown.await(pause, TimeUnit.MILLISECONDS)) {
          return outcome;
        }
      }
    } finally {
      room.release();
    }
  }

  private Called<K, V, U> attempt(KV<K, V> record, PaneInfo pane) throws InterruptedException {
    Future<U> answer = threads.submit(() -> call.call(record.getValue()));
    try {
      U given = answer.get(patience.timeout(), TimeUnit.MILLISECONDS);
      return new Called<>(record, pane, given, given == null ? "the call returned null" : "");
    } catch (TimeoutException e) {
      return new Called<>(record, pane, null, "no answer within " + patience.timeout() + " ms");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      return new Called<>(record, pane, null, String.valueOf(e.getCause()));
    } finally {
      answer.cancel(true);
    }
  }

  @FinishBundle
  public void finishBundle(FinishBundleContext context)
      throws InterruptedException, ExecutionException {
    while (!pending.isEmpty()) {
      Pending<K, V, U> first = pending.remove();
      context.output(first.outcome.get(), first.timestamp, GlobalWindow.INSTANCE);
    }
  }

  @Teardown
  public void teardown() {
    if (threads != null) {
      tornDown.countDown();
      threads.shutdownNow();
    }
  }

  @Override
  @SuppressWarnings("deprecation") // An answer leaves beside a later record.
  public Duration getAllowedTimestampSkew() {
    return Duration.millis(Long.MAX_VALUE);
  }
}
