package dev.tidemark.internal.inspect;

import java.util.ArrayList;
import java.util.List;

/** Evenly spaced items of a stream of unknown length: whenever it is full, every other one goes. */
final class Sample<T> {
  private static final int MOST = 2000;
  private final List<T> kept = new ArrayList<>();
  private long stride = 1;
  private long seen;

  void offer(T item) {
    if (seen++ % stride == 0) {
      kept.add(item);
    }
    if (kept.size() == MOST) {
      for (int i = 0; i < MOST / 2; i++) {
        kept.set(i, kept.get(2 * i));
      }
      kept.subList(MOST / 2, MOST).clear();
      stride *= 2;
    }
  }

  List<T> items() {
    return kept;
  }
}
