package dev.tidemark.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The rate of each runner and keying, and what many waiting records of one key cost there. */
enum Runners {
  SHARDED("--keying sharded", 40_000_000),
  PER_KEY("--keying per-key", 2_000_000),
  PORTABLE("--runner portable", 200_000),
  DIRECT("--runner direct", 100_000);

  private final String options;
  private final long events;

  Runners(String options, long events) {
    this.options = options;
    this.events = events;
  }

  /** All figures leave out the start-up, which is the time of a run on a few records. */
  String measure() throws IOException, InterruptedException {
    double startUp = tips(1000);
    return String.format(
        Locale.ROOT,
        "%s: start-up %.1f s, %,.0f events/s; a key with 10,000 waiting records %.1f s, with 100,000 %.1f s",
        options,
        startUp,
        events / (tips(events) - startUp),
        hotKey(10_000) - startUp,
        hotKey(100_000) - startUp);
  }

  private double tips(long count) throws IOException, InterruptedException {
    Workload tips = Workload.named("hourly-tips");
    List<String> files = InputFiles.write(tips, count).stream().map(Path::toString).toList();
    return Processes.time(
        Processes.ours(tips.command(new Workload.Ends(files, "-", "-")) + " " + options));
  }

  /** No partner comes, so every record waits until the input ends. */
  private double hotKey(int waiting) throws IOException, InterruptedException {
    Path left =
        Files.write(
            Processes.TARGET.resolve("hot-key.csv"),
            IntStream.range(0, waiting)
                .mapToObj(row -> "hot," + (1_700_000_000_000L + row))
                .toList());
    Path right = Files.writeString(Processes.TARGET.resolve("no-partners.csv"), "");
    double seconds =
        Processes.time(
            Processes.ours(
                "join --timeout 30d --replay --columns k,t --left "
                    + left
                    + " --right "
                    + right
                    + Workload.FIELDS
                    + " "
                    + options));
    if (Processes.lastUnmatched() != waiting) {
      throw new IllegalStateException(Processes.lastUnmatched() + " unmatched, not " + waiting);
    }
    return seconds;
  }
}
