package dev.tidemark.internal.window;

import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.host.Combiner;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Combines the records of one key into a part per window or burst before the shuffle. A part is
 * written as start, end, the records it accounts for, and an accumulator.
 */
public final class PartCombiner<V, A> implements Combiner<V> {
  private final Shape shape;
  private final Fold<V, A, ?> fold;
  private final List<Part> parts = new ArrayList<>(2);
  private @Nullable Map<Long, Part> byWindow;

  private final class Part {
    long start;
    long end;
    long records;
    A accumulator = fold.fn().createAccumulator();

    Part(long start, long end) {
      this.start = start;
      this.end = end;
    }

    void add(V value) {
      accumulator = fold.fn().addInput(accumulator, value);
    }
  }

  public PartCombiner(Shape shape, Fold<V, A, ?> fold) {
    this.shape = shape;
    this.fold = fold;
  }

  @Override
  public int add(V value, long time, long arrivalWatermark) {
    int before = parts.size();
    if (shape instanceof Shape.Sessions sessions) {
      Part part = burst(time, sessions.endOf(time));
      part.add(value);
      part.records++;
      return parts.size() - before;
    }
    Shape.Fixed fixed = (Shape.Fixed) shape;
    long first = fixed.grid().firstHolding(time);
    // An update makes a revision of its own, so it stays apart.
    if (fixed.hasEnded(fixed.grid().end(first), arrivalWatermark)) {
      return -1;
    }
    for (long window = first; ; window++) {
      Part part = window(fixed.grid(), window);
      part.add(value);
      if (window == first) {
        part.records++;
      }
      if (fixed.grid().start(window + 1) > time) {
        return parts.size() - before;
      }
    }
  }

  /** Only the newest parts are tried; the key merges whatever else belongs together. */
  private Part burst(long start, long end) {
    for (int i = parts.size() - 1; i >= Math.max(0, parts.size() - 2); i--) {
      Part part = parts.get(i);
      if (Shape.Sessions.touches(start, end, part.start, part.end)) {
        part.start = Math.min(part.start, start);
        part.end = Math.max(part.end, end);
        return part;
      }
    }
    return open(start, end);
  }

  private Part window(Grid grid, long window) {
    long end = grid.end(window);
    if (parts.isEmpty()) {
      return open(grid.start(window), end);
    }
    Part newest = parts.get(parts.size() - 1);
    if (newest.end == end) {
      return newest;
    }
    if (byWindow == null) {
      byWindow = new HashMap<>();
      byWindow.put(newest.end, newest);
    }
    Part part = byWindow.get(end);
    if (part == null) {
      part = open(grid.start(window), end);
      byWindow.put(end, part);
    }
    return part;
  }

  private Part open(long start, long end) {
    Part part = new Part(start, end);
    parts.add(part);
    return part;
  }

  @Override
  public void drain(ByteWriter scratch, Consumer<ByteWriter> out) {
    for (Part part : parts) {
      out.accept(
          scratch
              .reset()
              .fixedLong(part.start)
              .fixedLong(part.end)
              .count(part.records)
              .value(fold.accumulatorCoder(), part.accumulator));
    }
  }
}
