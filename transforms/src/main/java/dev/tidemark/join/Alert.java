package dev.tidemark.join;

import dev.tidemark.internal.codec.FieldsCoder;
import org.apache.beam.sdk.coders.Coder;
import org.joda.time.Instant;

/** A start that had no end by its deadline. */
public record Alert<K, S>(K key, Instant start, Instant deadline, S value) {
  public static <K, S> Coder<Alert<K, S>> coder(Coder<K> key, Coder<S> value) {
    return new AlertCoder<>(key, value);
  }

  private static final class AlertCoder<K, S> extends FieldsCoder<Alert<K, S>> {
    private static final long serialVersionUID = 1;

    AlertCoder(Coder<K> key, Coder<S> value) {
      super(key, TIME, TIME, value);
    }

    @Override
    protected Object[] split(Alert<K, S> alert) {
      return new Object[] {alert.key(), alert.start(), alert.deadline(), alert.value()};
    }

    @Override
    protected Alert<K, S> join(Fields fields) {
      return new Alert<>(fields.next(), fields.next(), fields.next(), fields.next());
    }
  }
}
