package dev.tidemark.time;

import dev.tidemark.internal.codec.FieldsCoder;
import org.apache.beam.sdk.coders.Coder;
import org.joda.time.Instant;

/** A record that was on time but entered no result: it is unmatched or pending. */
public record Leftover<K, V>(K key, Instant time, V value) {
  public static <K, V> Coder<Leftover<K, V>> coder(Coder<K> key, Coder<V> value) {
    return new LeftoverCoder<>(key, value);
  }

  private static final class LeftoverCoder<K, V> extends FieldsCoder<Leftover<K, V>> {
    private static final long serialVersionUID = 1;

    LeftoverCoder(Coder<K> key, Coder<V> value) {
      super(key, TIME, value);
    }

    @Override
    protected Object[] split(Leftover<K, V> left) {
      return new Object[] {left.key(), left.time(), left.value()};
    }

    @Override
    protected Leftover<K, V> join(Fields fields) {
      return new Leftover<>(fields.next(), fields.next(), fields.next());
    }
  }
}
