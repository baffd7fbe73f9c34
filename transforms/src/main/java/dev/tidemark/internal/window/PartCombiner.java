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
  // Most records belong to the newest part; reaching it directly saves cache misses.
  private @Nullable Part newest;
  private int opened;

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
    opened = 0;
    if (shape instanceof Shape.Sessions sessions) {
      Part part = burst(time, sessions.endOf(time));
      part.add(value);
      part.records++;
      return opened;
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
        return opened;
      }
    }
  }

  /** Only the newest part is tried; the key merges whatever else belongs together. */
  private Part burst(long start, long end) {
    if (newest == null || !Shape.Sessions.touches(start, end, newest.start, newest.end)) {
      return open(start, end);
    }
    newest.start = Math.min(newest.start, start);
    newest.end = Math.max(newest.end, end);
    return newest;
  }

  private Part window(Grid grid, long window) {
    long end = grid.end(window);
    if (newest == null) {
      return open(grid.start(window), end);
    }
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
    newest = part;
    opened++;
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
