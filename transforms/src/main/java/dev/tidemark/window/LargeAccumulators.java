package dev.tidemark.window;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.perkey.SortedState;
import dev.tidemark.internal.perkey.SortedState.Change;
import dev.tidemark.internal.perkey.SortedState.Head;
import dev.tidemark.internal.window.Aggregation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the accumulators of a {@link PseudoWindowFn} small, since each record rewrites one. One
 * that has grown large is set aside until its window fires, and the window starts anew.
 *
 * <p>An instance serves one call of the DoFn and ends with {@link #save}.
 */
final class LargeAccumulators<V, A> {
  static final Coder<KV<Long, byte[]>> PIECE = KvCoder.of(VarLongCoder.of(), ByteArrayCoder.of());

  private final Aggregation<V, A, ?> aggregation;
  private final ValueState<Head<KV<Long, byte[]>>> head;
  private final BagState<Change<KV<Long, byte[]>>> log;

  /**
   * Encoded accumulators by the ends of their windows, newest first. Each has the room that is left
   * after it: when a window's pieces have doubled they are merged, which keeps them in proportion
   * to its result.
   */
  private @Nullable SortedState<KV<Long, byte[]>> pieces;

  LargeAccumulators(
      Aggregation<V, A, ?> aggregation,
      ValueState<Head<KV<Long, byte[]>>> head,
      BagState<Change<KV<Long, byte[]>>> log) {
    this.aggregation = aggregation;
    this.head = head;
    this.log = log;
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
    KV<Long, byte[]> newest = pieces().get(windowEnd);
    if (newest != null && newest.getKey() >= accumulator.length) {
      pieces().add(windowEnd, KV.of(newest.getKey() - accumulator.length, accumulator));
    } else {
      byte[] all = newest == null ? accumulator : encode(take(windowEnd, decode(accumulator)));
      pieces().add(windowEnd, KV.of((long) all.length, all));
    }
  }

  /** Takes all that was set aside for a window, and merges it with the latest accumulator. */
  A take(long windowEnd, A latest) {
    if (pieces().get(windowEnd) == null) {
      return latest;
    }
    List<A> all = new ArrayList<>();
    all.add(decode(encode(latest)));
    while (pieces().get(windowEnd) != null) {
      all.add(decode(pieces().remove(windowEnd).getValue()));
    }
    Collections.reverse(all);
    return aggregation.fn().compact(aggregation.fn().mergeAccumulators(all));
  }

  void save() {
    if (pieces != null) {
      pieces.save();
    }
  }

  private SortedState<KV<Long, byte[]>> pieces() {
    if (pieces == null) {
      pieces = new SortedState<>(head, log, Comparator.<KV<Long, byte[]>>comparingLong(KV::getKey));
    }
    return pieces;
  }

  private A decode(byte[] accumulator) {
    return ByteReader.decode(aggregation.accumulatorCoder(), accumulator);
  }

  private byte[] encode(A accumulator) {
    return ByteWriter.encode(aggregation.accumulatorCoder(), accumulator);
  }
}
