package dev.tidemark.time;

import dev.tidemark.internal.codec.FieldsCoder;
import org.apache.beam.sdk.coders.Coder;
import org.joda.time.Instant;

/** A record that came too late to count, with the watermark that made it late. */
public record Late<K, V>(K key, Instant time, Instant watermark, V value) {
  public static <K, V> Coder<Late<K, V>> coder(Coder<K> key, Coder<V> value) {
    return new LateCoder<>(key, value);
  }

  private static final class LateCoder<K, V> extends FieldsCoder<Late<K, V>> {
    private static final long serialVersionUID = 1;

    LateCoder(Coder<K> key, Coder<V> value) {
      super(key, TIME, TIME, value);
    }

    @Override
    protected Object[] split(Late<K, V> late) {
      return new Object[] {late.key(), late.time(), late.watermark(), late.value()};
    }

    @Override
    protected Late<K, V> join(Fields fields) {
      return new Late<>(fields.next(), fields.next(), fields.next(), fields.next());
    }
  }
}
