package dev.tidemark.internal.host;

import java.io.Serializable;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.POutput;

/**
 * Keyed records on their way into a block. An element of the collection is one record, or a whole
 * batch of them, which spares each record a step through the runner.
 *
 * @param <E> the type of an element
 */
public record Records<E, K, V>(
    PCollection<E> elements, KvCoder<K, V> coder, Spread<E, K, V> spread) {
  /** Passes on the records of one element. */
  @FunctionalInterface
  public interface Spread<E, K, V> extends Serializable {
    void forEach(E element, long timestamp, Receiver<K, V> receiver);
  }

  /** Takes one record. */
  @FunctionalInterface
  public interface Receiver<K, V> {
    void accept(K key, V value, long time);
  }

  public static <K, V> Records<KV<K, V>, K, V> of(PCollection<KV<K, V>> input) {
    if (!(input.getCoder() instanceof KvCoder<K, V> coder)) {
      throw new IllegalArgumentException("The input needs a KvCoder, but has " + input.getCoder());
    }
    return new Records<>(
        input,
        coder,
        (record, timestamp, receiver) ->
            receiver.accept(record.getKey(), record.getValue(), timestamp));
  }

  public Records<E, K, V> where(SerializableFunction<V, Boolean> wanted) {
    Spread<E, K, V> all = spread;
    return new Records<>(
        elements,
        coder,
        (element, timestamp, receiver) ->
            all.forEach(
                element,
                timestamp,
                (key, value, time) -> {
                  if (wanted.apply(value)) {
                    receiver.accept(key, value, time);
                  }
                }));
  }

  /** Applies a block with one input; it must be one of ours. */
  @SuppressWarnings("unchecked") // A block's two ways of expanding have the same types.
  public <O extends POutput> O apply(String name, PTransform<PCollection<KV<K, V>>, O> block) {
    return elements.apply(name, new Applied<>(this, (Block<K, V, O>) block));
  }

  /** A transform that can also take its records in batches. */
  @FunctionalInterface
  public interface Block<K, V, O extends POutput> {
    O expandRecords(Records<?, K, V> records);
  }

  private static final class Applied<E, K, V, O extends POutput>
      extends PTransform<PCollection<E>, O> {
    private final transient Records<E, K, V> records;
    private final transient Block<K, V, O> block;

    Applied(Records<E, K, V> records, Block<K, V, O> block) {
      this.records = records;
      this.block = block;
    }

    @Override
    public O expand(PCollection<E> elements) {
      return block.expandRecords(records);
    }
  }
}
