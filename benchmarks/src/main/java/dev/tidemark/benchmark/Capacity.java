package dev.tidemark.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * Whether time follows the input, and memory only the open state. A heap too small fails the run.
 */
final class Capacity {
  private static final long EVENTS = 2_000_000;
  private static final long WAITING_KEYS = 5_000_000;

  private Capacity() {}

  static String tenTimesTheEvents() throws IOException, InterruptedException {
    Workload join = Workload.named("join");
    double few = seconds(join.command(new Workload.Ends(sides(EVENTS), "-", "-")), "512m");
    double many = seconds(join.command(new Workload.Ends(sides(10 * EVENTS), "-", "-")), "512m");
    return String.format(
        Locale.ROOT,
        "the join in a 512 MB heap: %,d events in %.1f s, ten times as many in %.1f s",
        EVENTS,
        few,
        many);
  }

  /** No partner and no deadline comes, so every key waits until the input ends. */
  static String waitingKeys() throws IOException, InterruptedException {
    Path nothing = Files.writeString(Processes.TARGET.resolve("no-partners.csv"), "k,t,v\n");
    double seconds =
        seconds(
            "join --timeout 30d --out-of-orderness 10s --state-backend rocksdb --left "
                + sides(2 * WAITING_KEYS).get(0)
                + " --right "
                + nothing
                + Workload.FIELDS,
            "1g");
    if (Processes.lastUnmatched() != WAITING_KEYS) {
      throw new IllegalStateException(
          Processes.lastUnmatched() + " keys left unmatched, not " + WAITING_KEYS);
    }
    return String.format(
        Locale.ROOT,
        "%,d keys waited on RocksDB in a 1 GB heap, and left as unmatched, in %.1f s",
        WAITING_KEYS,
        seconds);
  }

  private static List<String> sides(long events) throws IOException, InterruptedException {
    return InputFiles.write(Workload.named("join"), events).stream().map(Path::toString).toList();
  }

  private static double seconds(String line, String heap) throws IOException, InterruptedException {
    ProcessBuilder process = Processes.ours(line);
    process.command().replaceAll(word -> word.replaceFirst("^(-Xm[sx]).*", "$1" + heap));
    return Processes.time(process);
  }
}
