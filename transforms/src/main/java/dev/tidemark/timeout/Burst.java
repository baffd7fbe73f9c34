package dev.tidemark.timeout;

import dev.tidemark.internal.codec.FieldsCoder;
import org.apache.beam.sdk.coders.Coder;
import org.joda.time.Instant;

/**
 * A key that has gone quiet: its count, and the times of the first and last record of the burst.
 */
public record Burst<K>(K key, long count, Instant first, Instant last) {
  public static <K> Coder<Burst<K>> coder(Coder<K> key) {
    return new BurstCoder<>(key);
  }

  private static final class BurstCoder<K> extends FieldsCoder<Burst<K>> {
    private static final long serialVersionUID = 1;

    BurstCoder(Coder<K> key) {
      super(key, COUNT, TIME, TIME);
    }

    @Override
    protected Object[] split(Burst<K> burst) {
      return new Object[] {burst.key(), burst.count(), burst.first(), burst.last()};
    }

    @Override
    protected Burst<K> join(Fields fields) {
      return new Burst<>(fields.next(), fields.next(), fields.next(), fields.next());
    }
  }
}
