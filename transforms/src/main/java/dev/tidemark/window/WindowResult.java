package dev.tidemark.window;

import dev.tidemark.internal.codec.FieldsCoder;
import org.apache.beam.sdk.coders.Coder;
import org.joda.time.Instant;

/** One firing of the window {@code [start, end)}. A higher revision replaces a lower one. */
public record WindowResult<K, R>(K key, Instant start, Instant end, long revision, R value) {
  public static <K, R> Coder<WindowResult<K, R>> coder(Coder<K> key, Coder<R> value) {
    return new ResultCoder<>(key, value);
  }

  private static final class ResultCoder<K, R> extends FieldsCoder<WindowResult<K, R>> {
    private static final long serialVersionUID = 1;

    ResultCoder(Coder<K> key, Coder<R> value) {
      super(key, TIME, TIME, COUNT, value);
    }

    @Override
    protected Object[] split(WindowResult<K, R> result) {
      return new Object[] {
        result.key(), result.start(), result.end(), result.revision(), result.value()
      };
    }

    @Override
    protected WindowResult<K, R> join(Fields fields) {
      return new WindowResult<>(
          fields.next(), fields.next(), fields.next(), fields.next(), fields.next());
    }
  }
}
