package dev.tidemark.cli;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import sun.misc.Signal;
import sun.misc.SignalHandler;

/**
 * Catches Ctrl-C and SIGTERM while a job runs. A shutdown hook would not do: Flink's own hooks
 * would take the engine apart while the savepoint was being written.
 */
final class Signals implements AutoCloseable {
  private static volatile boolean enabled;
  private final Map<Signal, SignalHandler> previous = new HashMap<>();
  private final AtomicBoolean received = new AtomicBoolean();

  /** Only a process of our own has its signals taken over. */
  static void enable() {
    enabled = true;
  }

  Signals() {
    for (String name : enabled ? List.of("INT", "TERM") : List.<String>of()) {
      Signal signal = new Signal(name);
      previous.put(
          signal,
          Signal.handle(
              signal,
              caught -> {
                if (received.getAndSet(true)) {
                  System.exit(Main.FAILED);
                }
              }));
    }
  }

  boolean received() {
    return received.get();
  }

  @Override
  public void close() {
    previous.forEach(Signal::handle);
  }
}
