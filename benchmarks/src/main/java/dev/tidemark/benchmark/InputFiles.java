package dev.tidemark.benchmark;

import java.io.BufferedWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Writes the seeded input of a workload: {@link Orders}, or rows of {@code k,t,v}. */
final class InputFiles {
  private static final long START = 1_356_998_400_000L;
  private static final int DISORDER = 5000;
  private static final int WAITING = 100_000;

  private InputFiles() {}

  static List<Path> write(Workload workload, long events) throws IOException, InterruptedException {
    Workload.Data data = workload.data();
    Path folder = Files.createDirectories(Processes.TARGET.resolve("inputs"));
    Path unfinished = folder.resolve("unfinished");
    List<Path> files = new ArrayList<>();
    for (int file = 0; file < workload.files(); file++) {
      long rows = events / workload.files();
      Path path = folder.resolve(data + "-" + rows + "-" + file + "." + data.extension());
      if (!Files.exists(path)) {
        if (data == Workload.Data.ORDERS_PARQUET) {
          Path csv = folder.resolve("unfinished.csv");
          Orders.write(Workload.Data.ORDERS_CSV, rows, file, csv);
          Processes.time(
              Processes.peer(Contestant.DUCKDB, DuckDbPeer.CONVERT + " " + csv + " " + unfinished));
          Files.delete(csv);
        } else if (data.isOrders()) {
          Orders.write(data, rows, file, unfinished);
        } else {
          writeNarrow(data, rows, file, unfinished);
        }
        Files.move(unfinished, path);
      }
      files.add(path);
    }
    return files;
  }

  /** Each file is up to 5 s out of order. */
  private static void writeNarrow(Workload.Data data, long rows, int file, Path path)
      throws IOException {
    SplittableRandom random = new SplittableRandom(file);
    try (BufferedWriter out = Files.newBufferedWriter(path)) {
      out.write("k,t,v\n");
      for (long row = 0; row < rows; row++) {
        long key =
            switch (data) {
              case FIFTY_KEYS -> random.nextInt(50);
              case THOUSAND_KEYS -> random.nextInt(1000);
              case MILLION_KEYS -> random.nextInt(1_000_000);
              case HOT_KEY -> random.nextBoolean() ? 0 : random.nextInt(1000);
              // A right record follows its partner by 100,000 rows, and one in a hundred has a key
              // of its own.
              case ONE_OFF_KEYS ->
                  file == 0 ? row : random.nextInt(100) == 0 ? rows + row : row - WAITING;
              default -> throw new IllegalArgumentException(data + " is not narrow");
            };
        long time =
            START
                + row
                    * (data == Workload.Data.ONE_OFF_KEYS || data == Workload.Data.MILLION_KEYS
                        ? 1
                        : 20)
                - random.nextInt(DISORDER);
        if (key >= 0) {
          out.write(
              key
                  + ","
                  + java.time.Instant.ofEpochMilli(time)
                  + ","
                  + BigDecimal.valueOf(random.nextInt(2000), 2)
                  + "\n");
        }
      }
    }
  }
}
