package dev.tidemark.internal.source;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.compression.Decoded;
import dev.tidemark.internal.format.detect.DetectedFormat;
import dev.tidemark.internal.format.parse.RecordParser;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.time.Times;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Standard input, a named pipe or a socket. The connection stays in this process and outlives any
 * one reader, since a runner may close and reopen readers at will.
 */
public final class PipeInput implements Input {
  private static final long serialVersionUID = 1;
  private static final long LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(150);
  private static final int MOST_WAITS = 2;

  // A source is serialized, and an open stream cannot be. It must also outlive a reader that
  // restarts.
  private static final Map<String, Pipe> PIPES = new ConcurrentHashMap<>();

  private final String id = UUID.randomUUID().toString();
  private final DetectedFormat detected;
  private final List<String> notes;

  /** Waits for the first line, by which the format is recognised. */
  public PipeInput(String name, InputStream raw, InputSpec spec) throws IOException {
    Decoded input = Decoded.open(raw, spec.format().encoding());
    // Lines that trickle in must not keep the job from starting.
    AtomicInteger waits = new AtomicInteger();
    byte[] head =
        DetectedFormat.head(
            input.bytes(),
            () -> hasBytes(raw) || (waits.getAndIncrement() < MOST_WAITS && arrivesSoon(raw)));
    detected = DetectedFormat.ofHead(head, input, spec.format(), spec.selection());
    notes = detected.notes().stream().map(note -> name + ": " + note).toList();
    Dialect dialect = detected.dialect();
    InputStream records = new SequenceInputStream(new ByteArrayInputStream(head), input.bytes());
    Framer framer = dialect.framer(records);
    Pipe pipe =
        new Pipe(
            RecordStamper.ofStream(
                new RecordStamper.Origin(name, dialect.positionUnit()),
                new RecordParser(dialect, spec.selection()),
                spec,
                Times.START),
            spec.idleTimeout());
    PIPES.put(id, pipe);
    Thread pump = new Thread(() -> pipe.pump(name, framer), "read " + name);
    pump.setDaemon(true);
    pump.start();
  }

  private static boolean arrivesSoon(InputStream in) {
    LockSupport.parkNanos(LINGER_NANOS);
    return hasBytes(in);
  }

  private static boolean hasBytes(InputStream in) {
    try {
      return in.available() > 0;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public int parts() {
    return 1;
  }

  @Override
  public boolean isFinite() {
    return false;
  }

  @Override
  public @Nullable String identity() {
    return null;
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  @Override
  public List<String> readingOptions() {
    return detected.dialect().asOptions(detected.encoding());
  }

  @Override
  public SplitReader open(int part, @Nullable ByteReader saved) {
    return requireNonNull(
        PIPES.get(id), "standard input and sockets can be read only by a local engine");
  }

  private static final class Pipe implements SplitReader {
    private static final int MOST_WAITING_BYTES = 2 * Limits.RECORD_BYTES;
    private static final int BYTES_PER_FRAME = 64;
    private final BlockingQueue<Frame> frames = new LinkedBlockingQueue<>();
    private final Semaphore room = new Semaphore(MOST_WAITING_BYTES);
    private final CompletableFuture<Boolean> finished = new CompletableFuture<>();
    private final RecordStamper stamper;
    private final StreamIdleness idleness;

    Pipe(RecordStamper stamper, long idleTimeout) {
      this.stamper = stamper;
      idleness = new StreamIdleness(idleTimeout, System.currentTimeMillis());
    }

    void pump(String name, Framer framer) {
      try {
        for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
          room.acquireUninterruptibly(frame.size() + BYTES_PER_FRAME);
          frames.add(frame.kept());
        }
        finished.complete(true);
      } catch (IOException | RuntimeException e) {
        finished.completeExceptionally(
            new IOException("cannot read " + name + ": " + e.getMessage()));
      }
    }

    @Override
    public Batch poll(int mostRecords) {
      Batch batch = new Batch(mostRecords);
      long now = System.currentTimeMillis();
      stamper.tick(now);
      while (!batch.isFull() && !frames.isEmpty()) {
        Frame frame = frames.remove();
        room.release(frame.size() + BYTES_PER_FRAME);
        if (stamper.take(frame, now, batch)) {
          idleness.saw(stamper.watermark(), now);
        }
      }
      idleness.endPoll(stamper, frames.isEmpty(), now);
      return batch;
    }

    @Override
    public boolean isIdle() {
      return idleness.isIdle();
    }

    @Override
    public void follow(long watermark) {
      idleness.otherInputsAt(watermark);
    }

    @Override
    public long watermark() {
      return stamper.watermark();
    }

    @Override
    public boolean ended() {
      return finished.isDone() && frames.isEmpty() && finished.join();
    }

    @Override
    public Runnable save(ByteWriter out) {
      return () -> {};
    }

    @Override
    public void close() {}
  }
}
