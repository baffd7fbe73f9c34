package dev.tidemark.window;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.window.Aggregation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the accumulators of a {@link PseudoWindowFn} small, since each record rewrites one. One
 * that has grown large is set aside in a bag until its window fires, and the window starts anew.
 *
 * <p>An instance serves one call of the DoFn and ends with {@link #save}.
 */
final class LargeAccumulators<V, A> {
  private final Aggregation<V, A, ?> aggregation;

  /** Encoded accumulators, oldest first, with the ends of their windows. */
  private final BagState<KV<Long, byte[]>> bag;

  /**
   * How many more bytes the bag takes before those of each window are merged. That is when it has
   * doubled, so it stays in proportion to the results. Unset if the bag is empty.
   */
  private final ValueState<Long> room;

  private @Nullable Map<Long, List<byte[]>> loaded;
  private boolean rewrite;

  LargeAccumulators(
      Aggregation<V, A, ?> aggregation, BagState<KV<Long, byte[]>> bag, ValueState<Long> room) {
    this.aggregation = aggregation;
    this.bag = bag;
    this.room = room;
  }

  /**
   * The window's next accumulator. It shares nothing with the arguments, which stay as they are.
   */
  A plus(long windowEnd, @Nullable A accumulator, V value) {
    if (accumulator == null) {
      return aggregation.plus(null, value);
    }
    byte[] bytes = encode(accumulator);
    if (bytes.length >= Aggregation.LARGE_BYTES) {
      A fresh = aggregation.plus(null, value);
      // Some are large from the start, as a sketch is.
      if (bytes.length >= 2L * encode(fresh).length) {
        setAside(windowEnd, bytes);
        return fresh;
      }
    }
    return aggregation.plus(bytes, value);
  }

  private void setAside(long windowEnd, byte[] accumulator) {
    bag.add(KV.of(windowEnd, accumulator));
    Long before = room.read();
    long left = before == null ? accumulator.length : before - accumulator.length;
    room.write(left);
    rewrite |= left < 0;
  }

  /** Takes all that was set aside for a window, and merges it with the latest accumulator. */
  A take(long windowEnd, A latest) {
    List<byte[]> earlier = load().remove(windowEnd);
    if (earlier == null) {
      return latest;
    }
    rewrite = true;
    earlier.add(encode(latest));
    return merge(earlier);
  }

  void save() {
    if (!rewrite) {
      return;
    }
    Map<Long, List<byte[]>> all = load();
    bag.clear();
    long size = 0;
    for (Map.Entry<Long, List<byte[]>> window : all.entrySet()) {
      List<byte[]> pieces = window.getValue();
      byte[] merged = pieces.size() == 1 ? pieces.get(0) : encode(merge(pieces));
      bag.add(KV.of(window.getKey(), merged));
      size += merged.length;
    }
    if (all.isEmpty()) {
      room.clear();
    } else {
      room.write(size);
    }
  }

  private Map<Long, List<byte[]>> load() {
    if (loaded == null) {
      loaded = new TreeMap<>();
      if (room.read() != null) {
        for (KV<Long, byte[]> piece : bag.read()) {
          loaded.computeIfAbsent(piece.getKey(), end -> new ArrayList<>()).add(piece.getValue());
        }
      }
    }
    return loaded;
  }

  private A merge(List<byte[]> pieces) {
    List<A> accumulators = new ArrayList<>();
    pieces.forEach(
        piece -> accumulators.add(ByteReader.decode(aggregation.accumulatorCoder(), piece)));
    return aggregation.fn().compact(aggregation.fn().mergeAccumulators(accumulators));
  }

  private byte[] encode(A accumulator) {
    return ByteWriter.encode(aggregation.accumulatorCoder(), accumulator);
  }
}
