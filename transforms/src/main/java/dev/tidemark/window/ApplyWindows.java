package dev.tidemark.window;

import dev.tidemark.internal.block.BlockBuilder;
import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.host.Records;
import dev.tidemark.internal.keyed.Combiner;
import dev.tidemark.internal.keyed.KeyContext;
import dev.tidemark.internal.keyed.KeyLogic;
import dev.tidemark.internal.keyed.Order;
import dev.tidemark.internal.keyed.OrderedLogic;
import dev.tidemark.internal.perkey.Arrived;
import dev.tidemark.internal.state.Timeline;
import dev.tidemark.internal.window.Accumulated;
import dev.tidemark.internal.window.Aggregation;
import dev.tidemark.internal.window.AlignedWindows;
import dev.tidemark.internal.window.Buffered;
import dev.tidemark.internal.window.BurstCombiner;
import dev.tidemark.internal.window.CountWindows;
import dev.tidemark.internal.window.EmptyWindows;
import dev.tidemark.internal.window.Eviction;
import dev.tidemark.internal.window.Firing;
import dev.tidemark.internal.window.Part;
import dev.tidemark.internal.window.SliceCombiner;
import dev.tidemark.internal.window.TimeWindows;
import dev.tidemark.internal.window.WindowAssigner;
import dev.tidemark.internal.window.WindowContents;
import dev.tidemark.internal.window.WindowRule;
import dev.tidemark.time.Late;
import dev.tidemark.time.Leftover;
import java.io.Serializable;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderRegistry;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.Combine.CombineFn;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A {@link PseudoWindow} with its function.
 *
 * @param <I> what the function gets of a window: its aggregate, or its records
 */
final class ApplyWindows<K, V, I, R>
    extends PTransform<PCollection<KV<K, V>>, PseudoWindow.Result<K, V, R>> {
  /** {@link PseudoWindowFn} updates every window of a record, which is as fast up to here. */
  private static final int MOST_OVERLAP_UNSLICED = 4;

  record Settings<V>(
      WindowAssigner assigner,
      @Nullable SerializableFunction<? super V, Instant> arrivalWatermark,
      @Nullable WindowTrigger<? super V> trigger,
      @Nullable Eviction eviction,
      boolean processingTime) {}

  /** A window function, with whether it is one that was given state. */
  record Finish<K, I, R>(StatefulWindowFunction<K, I, R> function, boolean stateful)
      implements Serializable {
    static <K, I, R> Finish<K, I, R> of(WindowFunction<K, I, R> function) {
      return new Finish<>((window, input, state) -> function.apply(window, input), false);
    }

    @SuppressWarnings("NullAway") // A stateless function ignores its last argument.
    WindowFunction<K, I, R> stateless() {
      return (window, input) -> function.apply(window, input, null);
    }
  }

  /**
   * What a window keeps, once the input's coder is known. With an aggregation, records can be
   * combined early.
   */
  private record Bound<K, V, I, R>(
      WindowContents.Factory<K, I> contents,
      Coder<R> coder,
      @Nullable Aggregation<V, ?, I> aggregation) {}

  private final transient Settings<V> settings;
  private final transient Finish<K, I, R> finish;
  private final transient BiFunction<Coder<V>, CoderRegistry, Bound<K, V, I, R>> bind;

  private ApplyWindows(
      Settings<V> settings,
      Finish<K, I, R> finish,
      BiFunction<Coder<V>, CoderRegistry, Bound<K, V, I, R>> bind) {
    super("PseudoWindow");
    this.settings = settings;
    this.finish = finish;
    this.bind = bind;
  }

  @SuppressWarnings("unchecked") // No coder is given only where the aggregate is the result.
  static <K, V, T, R> ApplyWindows<K, V, T, R> aggregating(
      Settings<V> settings,
      CombineFn<? super V, ?, T> fn,
      Finish<K, T, R> finish,
      @Nullable Coder<R> given) {
    if (settings.assigner().hasEmptyWindows()
        && fn instanceof Combine.BinaryCombineFn<?> binary
        && binary.identity() == null) {
      throw new IllegalArgumentException("An empty window has nothing to reduce; use aggregate");
    }
    Eviction eviction = settings.eviction();
    return new ApplyWindows<>(
        settings,
        finish,
        (valueCoder, registry) -> {
          Aggregation<V, ?, T> aggregation = Aggregation.of(fn, valueCoder, registry);
          Coder<R> coder = given != null ? given : (Coder<R>) aggregation.outputCoder(registry);
          if (eviction != null) {
            return new Bound<>(
                (blobs, saved) ->
                    new Buffered<>(
                        new Timeline(blobs, saved),
                        valueCoder,
                        (window, values) -> aggregation.over(values),
                        eviction),
                coder,
                null);
          }
          return new Bound<>(
              (blobs, saved) ->
                  new Accumulated<>(aggregation, (window, aggregate) -> aggregate, saved),
              coder,
              aggregation);
        });
  }

  static <K, V, R> ApplyWindows<K, V, List<TimestampedValue<V>>, R> buffering(
      Settings<V> settings, Finish<K, List<TimestampedValue<V>>, R> finish, Coder<R> coder) {
    Eviction eviction = settings.eviction();
    return new ApplyWindows<>(
        settings,
        finish,
        (valueCoder, registry) ->
            new Bound<>(
                (blobs, saved) ->
                    new Buffered<>(
                        new Timeline(blobs, saved),
                        valueCoder,
                        (window, values) -> values,
                        eviction),
                coder,
                null));
  }

  static <K> WindowInfo<K> infoOf(Firing<K> window) {
    return new WindowInfo<>(window.key(), window.start(), window.end(), window.revision());
  }

  @Override
  public PseudoWindow.Result<K, V, R> expand(PCollection<KV<K, V>> records) {
    Records<?, K, V> input = Records.of(records);
    KvCoder<K, V> coder = input.coder();
    Bound<K, V, I, R> bound =
        bind.apply(coder.getValueCoder(), input.elements().getPipeline().getCoderRegistry());
    WindowAssigner assigner = settings.assigner();
    Aggregation<V, ?, I> aggregation = bound.aggregation();
    WindowTrigger<? super V> trigger = settings.trigger();
    Combiner.Factory<V> combiner =
        aggregation == null || assigner instanceof WindowAssigner.Counted || trigger != null
            ? null
            : () ->
                assigner instanceof WindowAssigner.Sessions sessions
                    ? new BurstCombiner<>(sessions, aggregation)
                    : new SliceCombiner<>((WindowAssigner.Fixed) assigner, aggregation);
    WindowRule<K, V, I> rule =
        new WindowRule<>(
            assigner,
            bound.contents(),
            coder.getValueCoder(),
            trigger == null ? null : new TriggerAdapter<>(trigger),
            combiner != null);

    BlockBuilder<K> builder = new BlockBuilder<>(input, settings.processingTime());
    TupleTag<Late<K, V>> late =
        builder.input("", input, settings.arrivalWatermark(), assigner, combiner);
    TupleTag<WindowResult<K, R>> results =
        builder.output("results", WindowResult.coder(coder.getKeyCoder(), bound.coder()));
    TupleTag<Leftover<K, V>> pending =
        // A job has a pending output only if a block that can fill one calls it so.
        builder.output(
            assigner instanceof WindowAssigner.Counted ? "pending" : "neverPending",
            Leftover.coder(coder.getKeyCoder(), coder.getValueCoder()));
    if (builder.runsPerKey()
        && aggregation != null
        // The plain DoFn rewrites an accumulator for each record, until it is large.
        && !aggregation.isKnownToGrow()
        && trigger == null
        && !finish.stateful()
        && assigner instanceof WindowAssigner.Fixed fixed
        && fixed.windows().overlap() <= MOST_OVERLAP_UNSLICED
        && fixed.allowedLateness() == 0
        && !fixed.hasEmptyWindows()) {
      PCollection<KV<K, Arrived<V>>> arrivals = builder.arrivals(late);
      return new PseudoWindow.Result<>(
          builder.run(
              arrivals,
              new PseudoWindowFn<>(
                  BlockBuilder.stepOf(arrivals),
                  fixed,
                  aggregation,
                  finish.stateless(),
                  results,
                  late)),
          results,
          late,
          pending);
    }
    if (combiner != null
        && !finish.stateful()
        && assigner instanceof WindowAssigner.Fixed fixed
        && !fixed.hasEmptyWindows()) {
      builder.defers(Part.deferral(fixed));
    }
    if (trigger != null
        && assigner instanceof WindowAssigner.Fixed fixed
        && fixed.windows() instanceof AlignedWindows.Whole) {
      builder.tracksNewestRecord();
    }
    boolean sharesSums = aggregation != null && aggregation.isExactAndSmall();
    return new PseudoWindow.Result<>(
        builder.run(new Logic<>(rule, sharesSums, finish, results, pending)),
        results,
        late,
        pending);
  }

  /** Makes the windows of one key. */
  private record Logic<K, V, I, R>(
      WindowRule<K, V, I> rule,
      boolean sharesSums,
      Finish<K, I, R> finish,
      TupleTag<WindowResult<K, R>> results,
      TupleTag<Leftover<K, V>> pending)
      implements KeyLogic.Factory<K> {
    @Override
    public KeyLogic open(KeyContext<K> context, @Nullable ByteReader saved) {
      if (finish.stateful()) {
        return new OrderedLogic<>(
            Order.ARRIVAL,
            context,
            saved,
            ordered ->
                new WindowsWithState<>(
                    ordered,
                    saved,
                    finish.function(),
                    resultsTo(ordered),
                    rule.assigner() instanceof WindowAssigner.Sessions,
                    firings -> windows(ordered, saved, firings)));
      }
      // Without a trigger, nothing can tell in which order records and deadlines come.
      return rule.trigger() == null
          ? stateless(context, saved)
          : new OrderedLogic<>(Order.ARRIVAL, context, saved, ordered -> stateless(ordered, saved));
    }

    private KeyLogic stateless(KeyContext<K> context, @Nullable ByteReader saved) {
      WindowRule.Firings<K, R> out = resultsTo(context);
      return windows(
          context,
          saved,
          (window, input, time) ->
              out.accept(window, finish.stateless().apply(infoOf(window), input), time));
    }

    private KeyLogic windows(
        KeyContext<K> context, @Nullable ByteReader saved, WindowRule.Firings<K, I> firings) {
      if (rule.assigner() instanceof WindowAssigner.Fixed fixed && fixed.hasEmptyWindows()) {
        return new EmptyWindows<>(rule, fixed.emptySpan(), context, saved, firings);
      }
      return rule.assigner() instanceof WindowAssigner.Counted
          ? new CountWindows<>(rule, sharesSums, context, saved, firings, pending)
          : new TimeWindows<>(rule, context, saved, firings);
    }

    private WindowRule.Firings<K, R> resultsTo(KeyContext<K> context) {
      return (window, value, time) ->
          context.emit(
              results,
              new WindowResult<>(
                  window.key(), window.start(), window.end(), window.revision(), value),
              time);
    }
  }
}
