package dev.tidemark.benchmark;

import dev.tidemark.internal.sink.Row;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * A peer's output: the same JSON Lines as ours, in chunks to standard output, or line by line to a
 * sink of the peer's own. Unmatched records are written and counted.
 */
final class PeerOutput {
  private static final OutputStream OUT = new FileOutputStream(FileDescriptor.out);
  private static final AtomicLong UNMATCHED = new AtomicLong();
  private static final Queue<PeerOutput> ALL = new ConcurrentLinkedQueue<>();
  private static final ThreadLocal<PeerOutput> OF_THREAD = ThreadLocal.withInitial(PeerOutput::new);
  private static volatile boolean toSink;
  private final Row results = new Row();
  private final Row leftOver = new Row();

  private PeerOutput() {
    ALL.add(this);
  }

  static PeerOutput get() {
    return OF_THREAD.get();
  }

  static void keepForSink() {
    toSink = true;
  }

  /** Passes on the line that was just written, if the peer has a sink. */
  void passOn(Consumer<byte[]> sink) throws IOException {
    if (toSink) {
      byte[] line = results.take();
      sink.accept(Arrays.copyOf(line, line.length - 1));
    }
  }

  PeerOutput tips(String key, long end, BigDecimal tips, long fares) throws IOException {
    return add(
        (driver, row) -> {
          row.json().writeStringField("driver_id", driver);
          row.name("window_start").time(end - Workload.HOUR);
          row.name("window_end").time(end);
          row.name("tips").amount(tips);
          row.json().writeNumberField("fares", fares);
          row.json().writeNumberField("revision", 0);
        },
        key);
  }

  PeerOutput totals(String key, long end, BigDecimal amount, long orders) throws IOException {
    return add(
        (customer, row) -> {
          row.json().writeStringField("key", customer);
          row.name("window_start").time(end - Workload.HOUR);
          row.name("window_end").time(end);
          row.json().writeNumberField("revision", 0);
          row.json().writeNumberField("count", orders);
          row.name("sum_amount").amount(amount);
        },
        key);
  }

  void burst(String key, long count, long first, long last) throws IOException {
    add(
        (id, row) -> {
          row.json().writeStringField("key", id);
          row.json().writeNumberField("count", count);
          row.name("first").time(first);
          row.name("last").time(last);
        },
        key);
  }

  PeerOutput pair(String key, long leftTime, String left, long rightTime, String right)
      throws IOException {
    return add(
        (id, row) -> {
          row.json().writeStringField("key", id);
          row.name("left_time").time(leftTime);
          row.name("right_time").time(rightTime);
          row.name("left").json().writeRawValue(left);
          row.name("right").json().writeRawValue(right);
        },
        key);
  }

  void unmatched(String key, long time, String side, String record) throws IOException {
    leftOver.add(
        key,
        (id, row) -> {
          row.json().writeStringField("key", id);
          row.name("time").time(time);
          row.json().writeStringField("side", side);
          row.name("record").json().writeRawValue(record);
        });
    leftOver.take();
    UNMATCHED.incrementAndGet();
  }

  private <T> PeerOutput add(Row.Fields<T> fields, T value) throws IOException {
    results.add(value, fields);
    if (!toSink && results.size() > 1 << 18) {
      flush();
    }
    return this;
  }

  private void flush() throws IOException {
    synchronized (OUT) {
      OUT.write(results.take());
    }
  }

  /** Call when the job has ended; ends the process. */
  static void finish() throws IOException {
    for (PeerOutput output : ALL) {
      output.flush();
    }
    System.err.println(UNMATCHED + " unmatched");
    System.exit(0);
  }
}
