package dev.tidemark.benchmark;

import java.io.BufferedWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * Writes seeded orders of nine fields, as a shop's database exports them: a quoted address with a
 * comma, accented names and times in microseconds, up to 5 s out of order.
 */
final class Orders {
  static final String KEY = "customer";
  static final String TIME = "created_at";
  static final DateTimeFormatter TIME_FORMAT =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS", Locale.ROOT);

  private static final String HEADER =
      "order_id,created_at,customer,name,address,city,amount,quantity,page\n";
  private static final long START = 1_714_521_600_000L;
  private static final int CUSTOMERS = 2000;
  private static final int SPACING = 20;
  private static final int DISORDER = 5000;
  private static final List<String> NAMES =
      List.of("Zoë Müller", "José Álvarez", "Françoise Noël", "Søren Åberg", "Anna Smith");
  private static final List<String> STREETS =
      List.of("Long Meadow Road", "Rue de la République", "Harbour Street", "Große Allee");
  private static final List<String> PAGES =
      List.of("/shop/kitchen/pots-and-pans", "/shop/garden/tools", "/offers/this-week/books");

  private record Order(
      long id,
      String time,
      String customer,
      String name,
      String address,
      String city,
      BigDecimal amount,
      int quantity,
      String page) {
    String csv() {
      return String.join(
          ",",
          Long.toString(id),
          time,
          customer,
          name,
          '"' + address + '"',
          city,
          amount.toString(),
          Integer.toString(quantity),
          page);
    }

    String json() {
      return ("{\"order_id\":" + id + ",\"created_at\":\"" + time)
          + ("\",\"customer\":\"" + customer + "\",\"name\":\"" + name)
          + ("\",\"address\":\"" + address + "\",\"city\":\"" + city)
          + ("\",\"amount\":" + amount + ",\"quantity\":" + quantity)
          + (",\"page\":\"" + page + "\"}");
    }
  }

  private Orders() {}

  /** The same number of rows gives the same orders in each format. */
  static void write(Workload.Data format, long rows, int file, Path path) throws IOException {
    SplittableRandom random = new SplittableRandom(file);
    boolean json = format == Workload.Data.ORDERS_JSON;
    try (BufferedWriter out = Files.newBufferedWriter(path)) {
      out.write(json ? "" : HEADER);
      for (long row = 0; row < rows; row++) {
        Order order = order(row, file, random);
        out.write(json ? order.json() : order.csv());
        out.write('\n');
      }
    }
  }

  private static Order order(long row, int file, SplittableRandom random) {
    long millis = START + row * SPACING - random.nextInt(DISORDER);
    // No two orders have the same time, so every engine puts them in the same order.
    long micros = row % 500 * 2 + file;
    return new Order(
        100_000_000 + row * 2 + file,
        TIME_FORMAT.format(
            java.time.Instant.ofEpochMilli(millis)
                .plusNanos(micros * 1000)
                .atOffset(ZoneOffset.UTC)),
        "customer-" + random.nextInt(CUSTOMERS),
        NAMES.get(random.nextInt(NAMES.size())),
        random.nextInt(1, 400)
            + " "
            + STREETS.get(random.nextInt(STREETS.size()))
            + ", Flat "
            + random.nextInt(1, 40),
        "city-" + random.nextInt(200),
        BigDecimal.valueOf(random.nextInt(50_000), 2),
        random.nextInt(1, 10),
        PAGES.get(random.nextInt(PAGES.size())) + "?ref=" + random.nextInt(100_000));
  }
}
