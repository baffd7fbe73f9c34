package dev.tidemark.window;

import dev.tidemark.internal.host.Combiner;
import dev.tidemark.internal.host.Host;
import dev.tidemark.internal.host.Outputs;
import dev.tidemark.internal.host.Records;
import dev.tidemark.internal.state.Timeline;
import dev.tidemark.internal.window.Accumulated;
import dev.tidemark.internal.window.Buffered;
import dev.tidemark.internal.window.Contents;
import dev.tidemark.internal.window.CountWindows;
import dev.tidemark.internal.window.Eviction;
import dev.tidemark.internal.window.Fold;
import dev.tidemark.internal.window.PartCombiner;
import dev.tidemark.internal.window.Shape;
import dev.tidemark.internal.window.TimeWindows;
import dev.tidemark.internal.window.WindowRule;
import dev.tidemark.time.Late;
import dev.tidemark.time.Leftover;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderRegistry;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.transforms.Combine.CombineFn;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** A {@link PseudoWindow} with its function. */
final class ApplyWindows<K, V, R>
    extends PTransform<PCollection<KV<K, V>>, PseudoWindow.Result<K, V, R>>
    implements Records.Block<K, V, PseudoWindow.Result<K, V, R>> {
  record Settings<V>(
      Shape shape,
      @Nullable SerializableFunction<? super V, Instant> arrivalWatermark,
      @Nullable WindowTrigger<? super V> trigger,
      @Nullable Eviction eviction,
      boolean processingTime) {}

  /** The function once the input's coder is known; with a fold, records can be combined early. */
  private record Bound<K, V, R>(
      Contents.Factory<K, R> contents, Coder<R> coder, @Nullable Fold<V, ?, ?> fold) {}

  private final transient Settings<V> settings;
  private final transient BiFunction<Coder<V>, CoderRegistry, Bound<K, V, R>> bind;

  private ApplyWindows(
      Settings<V> settings, BiFunction<Coder<V>, CoderRegistry, Bound<K, V, R>> bind) {
    super("PseudoWindow");
    this.settings = settings;
    this.bind = bind;
  }

  @SuppressWarnings("unchecked") // No coder is given only where the aggregate is the result.
  static <K, V, T, R> ApplyWindows<K, V, R> aggregating(
      Settings<V> settings,
      CombineFn<? super V, ?, T> fn,
      WindowFunction<K, T, R> finish,
      @Nullable Coder<R> given) {
    return new ApplyWindows<>(
        settings,
        (valueCoder, registry) -> {
          Fold<V, ?, T> fold = Fold.of(fn, valueCoder, registry);
          Coder<R> coder = given != null ? given : (Coder<R>) fold.outputCoder(registry);
          if (settings.eviction() != null) {
            return buffered(
                settings.eviction(),
                valueCoder,
                (window, records) -> finish.apply(window, fold.over(records)),
                coder);
          }
          return new Bound<>((blobs, saved) -> new Accumulated<>(fold, finish, saved), coder, fold);
        });
  }

  static <K, V, R> ApplyWindows<K, V, R> buffering(
      Settings<V> settings,
      WindowFunction<K, List<TimestampedValue<V>>, R> function,
      Coder<R> coder) {
    return new ApplyWindows<>(
        settings,
        (valueCoder, registry) -> buffered(settings.eviction(), valueCoder, function, coder));
  }

  private static <K, V, R> Bound<K, V, R> buffered(
      @Nullable Eviction eviction,
      Coder<V> valueCoder,
      WindowFunction<K, List<TimestampedValue<V>>, R> function,
      Coder<R> coder) {
    return new Bound<>(
        (blobs, saved) ->
            new Buffered<>(new Timeline(blobs, saved), valueCoder, function, eviction),
        coder,
        null);
  }

  @Override
  public PseudoWindow.Result<K, V, R> expand(PCollection<KV<K, V>> input) {
    return expandRecords(Records.of(input));
  }

  @Override
  public PseudoWindow.Result<K, V, R> expandRecords(Records<?, K, V> input) {
    KvCoder<K, V> coder = input.coder();
    Bound<K, V, R> bound =
        bind.apply(coder.getValueCoder(), input.elements().getPipeline().getCoderRegistry());
    Shape shape = settings.shape();
    Fold<V, ?, ?> fold = bound.fold();
    boolean counted = shape instanceof Shape.Counted;
    Combiner.Factory<V> combiner =
        fold == null || counted || settings.trigger() != null
            ? null
            : () -> new PartCombiner<>(shape, fold);
    WindowRule<K, V, R> rule =
        new WindowRule<>(shape, bound.contents(), coder.getValueCoder(), settings.trigger());

    Host<K> host = new Host<>(input, settings.processingTime());
    TupleTag<Late<K, V>> late = host.input("", input, settings.arrivalWatermark(), shape, combiner);
    TupleTag<WindowResult<K, R>> results =
        host.output("results", WindowResult.coder(coder.getKeyCoder(), bound.coder()));
    TupleTag<Leftover<K, V>> pending =
        host.output("pending", Leftover.coder(coder.getKeyCoder(), coder.getValueCoder()));
    Outputs outputs =
        host.run(
            (context, saved) -> {
              WindowRule.Firings<K, R> firings =
                  (result, time) -> context.emit(results, result, time);
              return counted
                  ? new CountWindows<>(rule, context, saved, firings, pending)
                  : new TimeWindows<>(rule, context, saved, firings);
            });
    return new PseudoWindow.Result<>(outputs, results, late, pending);
  }
}
