package dev.tidemark.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * Seeded streams with disorder, repeats, equal times, missing partners, a hot key and large jumps.
 */
public final class Streams {
  public static final long BOUND = 3000;
  public static final int PARTITIONS = 4;

  private Streams() {}

  /**
   * Times cluster within 1 ms of whole seconds, where all the boundaries are, and start before
   * 1970.
   */
  public static List<Rec> generate(long seed, int count, boolean sidesApart) {
    Random random = new Random(seed);
    List<Rec> records = new ArrayList<>();
    long now = -20_000;
    while (records.size() < count) {
      now += random.nextInt(150) == 0 ? 500_000 : random.nextInt(4) == 0 ? 1000 : 0;
      int partition = random.nextInt(PARTITIONS);
      long time =
          now
              - 1000L * (random.nextInt(5) == 0 ? random.nextInt(14) : random.nextInt(4))
              + random.nextInt(3)
              - 1;
      String key = random.nextInt(3) == 0 ? "hot" : "k" + (10 + random.nextInt(12));
      Rec record =
          new Rec(
              sidesApart ? partition % 2 : random.nextInt(2),
              partition,
              key,
              time,
              random.nextInt(2000) - 300,
              "xnyyyyyyyyyyyyyyyyyyyyyyy".charAt(random.nextInt(25)));
      records.addAll(Collections.nCopies(random.nextInt(12) == 0 ? 2 : 1, record));
      if (random.nextInt(200) == 0) {
        for (int i = 0; i < 70; i++) {
          records.add(new Rec(record.side(), partition, "hot", now + 1000 * (i % 2), i, 'y'));
        }
      }
    }
    return records;
  }
}
