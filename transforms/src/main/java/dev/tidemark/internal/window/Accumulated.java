package dev.tidemark.internal.window;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.state.Timed;
import dev.tidemark.window.WindowFunction;
import dev.tidemark.window.WindowInfo;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Window contents that are one accumulator, however many records came. */
public final class Accumulated<K, V, A, T, R> implements Contents<K, R> {
  private final Fold<V, A, T> fold;
  private final WindowFunction<K, T, R> finish;
  private A accumulator;

  public Accumulated(
      Fold<V, A, T> fold, WindowFunction<K, T, R> finish, @Nullable ByteReader saved) {
    this.fold = fold;
    this.finish = finish;
    accumulator =
        saved == null ? fold.fn().createAccumulator() : saved.value(fold.accumulatorCoder());
  }

  @Override
  public void add(Timed record) {
    accumulator =
        fold.fn().addInput(accumulator, ByteReader.decode(fold.valueCoder(), record.data()));
  }

  @Override
  @SuppressWarnings("unchecked") // All contents of a block are of one kind.
  public void absorb(Contents<K, R> other) {
    accumulator =
        fold.fn()
            .mergeAccumulators(
                Arrays.asList(accumulator, ((Accumulated<K, V, A, T, R>) other).accumulator));
  }

  @Override
  public R evaluate(WindowInfo<K> window) {
    // The output may be the accumulator itself, which a later revision would change.
    A copy =
        ByteReader.decode(
            fold.accumulatorCoder(), ByteWriter.encode(fold.accumulatorCoder(), accumulator));
    return finish.apply(window, fold.fn().extractOutput(copy));
  }

  @Override
  public void save(ByteWriter out) {
    out.value(fold.accumulatorCoder(), fold.fn().compact(accumulator));
  }
}
