package dev.tidemark.join;

import dev.tidemark.internal.codec.FieldsCoder;
import org.apache.beam.sdk.coders.Coder;
import org.joda.time.Instant;

/** A left and a right record that belong together. */
public record Pair<K, L, R>(K key, Instant leftTime, L left, Instant rightTime, R right) {
  public static <K, L, R> Coder<Pair<K, L, R>> coder(Coder<K> key, Coder<L> left, Coder<R> right) {
    return new PairCoder<>(key, left, right);
  }

  private static final class PairCoder<K, L, R> extends FieldsCoder<Pair<K, L, R>> {
    private static final long serialVersionUID = 1;

    PairCoder(Coder<K> key, Coder<L> left, Coder<R> right) {
      super(key, TIME, left, TIME, right);
    }

    @Override
    protected Object[] split(Pair<K, L, R> pair) {
      return new Object[] {
        pair.key(), pair.leftTime(), pair.left(), pair.rightTime(), pair.right()
      };
    }

    @Override
    protected Pair<K, L, R> join(Fields fields) {
      return new Pair<>(fields.next(), fields.next(), fields.next(), fields.next(), fields.next());
    }
  }
}
