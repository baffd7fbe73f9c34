package dev.tidemark.cli;

import dev.tidemark.internal.sink.Listener;
import dev.tidemark.internal.sink.Tally;
import dev.tidemark.internal.source.Pace;
import dev.tidemark.internal.time.Times;
import java.util.concurrent.TimeUnit;

/** One line on a terminal that follows a long run. */
final class Progress {
  private static final long EVERY = TimeUnit.SECONDS.toNanos(2);
  private final Terminal terminal;
  private final String job;
  private final Listener listener;
  private long shownAt = System.nanoTime();
  private long shownRead;

  Progress(Terminal terminal, String job, Listener listener) {
    this.terminal = terminal;
    this.job = job;
    this.listener = listener;
  }

  void update() {
    long now = System.nanoTime();
    if (now - shownAt < EVERY) {
      return;
    }
    Tally tally = listener.tally();
    long read = listener.read();
    long watermark = Pace.watermarkOf(job).orElse(Times.START);
    terminal.status(
        Summary.number(read)
            + " records, "
            + Summary.number(Math.max(0, (long) ((read - shownRead) * 1e9 / (now - shownAt))))
            + "/s, watermark "
            + (watermark == Times.START
                ? "none"
                : java.time.Instant.ofEpochSecond(Math.floorDiv(watermark, 1000)))
            + ", "
            + Summary.number(tally.get(Tally.Counter.LATE))
            + " late");
    shownAt = now;
    shownRead = read;
  }
}
