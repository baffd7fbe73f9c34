package dev.tidemark.chain;

import dev.tidemark.internal.graph.MapCarrying;
import dev.tidemark.internal.graph.ResultCoders;
import dev.tidemark.internal.host.Notes;
import dev.tidemark.time.FailedCall;
import java.util.function.BiFunction;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderRegistry;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;

/**
 * A step between two blocks that gives each record a new key or value, or leaves it out. The record
 * keeps its time and its arrival watermark, even where that was part of the old value.
 *
 * <p>The coder is found from what the function returns, be that a string, a number or a Java
 * record. For a generic type, use {@link #withCoder}.
 *
 * <pre>{@code
 * sessions.results().apply("ByPage", Link.keyBy(session -> session.value().firstPage()))
 * }</pre>
 */
public final class Link<T, U> extends PTransform<PCollection<T>, PCollection<U>> {
  private final SerializableFunction<T, Boolean> wanted;
  private final SerializableFunction<T, U> function;
  private final transient BiFunction<Coder<T>, CoderRegistry, Coder<U>> coder;

  private Link(
      SerializableFunction<T, Boolean> wanted,
      SerializableFunction<T, U> function,
      BiFunction<Coder<T>, CoderRegistry, Coder<U>> coder) {
    this.wanted = wanted;
    this.function = function;
    this.coder = coder;
  }

  /** Puts each record under a key. */
  public static <T, K> Link<T, KV<K, T>> keyBy(SerializableFunction<T, K> key) {
    return new Link<>(
        record -> true,
        record -> KV.of(key.apply(record), record),
        (input, registry) -> KvCoder.of(ResultCoders.of(key, registry), input));
  }

  /** Makes a key and a value of each record. */
  public static <T, K, V> Link<T, KV<K, V>> keyBy(
      SerializableFunction<T, K> key, SerializableFunction<T, V> value) {
    return new Link<>(
        record -> true,
        record -> KV.of(key.apply(record), value.apply(record)),
        (input, registry) ->
            KvCoder.of(ResultCoders.of(key, registry), ResultCoders.of(value, registry)));
  }

  /** Gives a keyed record another key, which is made from its value. */
  public static <K, V, N> Link<KV<K, V>, KV<N, V>> rekey(SerializableFunction<V, N> key) {
    return new Link<>(
        record -> true,
        record -> KV.of(key.apply(record.getValue()), record.getValue()),
        (input, registry) ->
            KvCoder.of(ResultCoders.of(key, registry), keyed(input).getValueCoder()));
  }

  /** Gives a keyed record another value. */
  public static <K, V, W> Link<KV<K, V>, KV<K, W>> mapValues(SerializableFunction<V, W> value) {
    return new Link<>(
        record -> true,
        record -> KV.of(record.getKey(), value.apply(record.getValue())),
        (input, registry) ->
            KvCoder.of(keyed(input).getKeyCoder(), ResultCoders.of(value, registry)));
  }

  public static <T, U> Link<T, U> map(SerializableFunction<T, U> function) {
    return new Link<>(
        record -> true, function, (input, registry) -> ResultCoders.of(function, registry));
  }

  /** Keeps the records that pass a test. */
  public static <T> Link<T, T> filter(SerializableFunction<T, Boolean> wanted) {
    return new Link<>(wanted, record -> record, (input, registry) -> input);
  }

  /** Names the coder of the whole output, which for a keyed one is a {@code KvCoder}. */
  public Link<T, U> withCoder(Coder<U> given) {
    return new Link<>(wanted, function, (input, registry) -> given);
  }

  /**
   * The records for which a link has thrown, given its output, if {@code ErrorOptions} reject
   * those.
   */
  public static PCollection<FailedCall> rejectedBy(PCollection<?> linked) {
    MapCarrying.Failed failed = Notes.find(linked, MapCarrying.Failed.class);
    if (failed == null) {
      throw new IllegalArgumentException("This is not the output of a link that rejects errors");
    }
    return failed.calls();
  }

  private static <K, V> KvCoder<K, V> keyed(Coder<KV<K, V>> coder) {
    if (coder instanceof KvCoder<K, V> keyed) {
      return keyed;
    }
    throw new IllegalArgumentException("The input needs a KvCoder, but has " + coder);
  }

  @Override
  public PCollection<U> expand(PCollection<T> input) {
    return input.apply(
        "Link",
        new MapCarrying<>(
            wanted,
            function,
            coder.apply(input.getCoder(), input.getPipeline().getCoderRegistry())));
  }
}
