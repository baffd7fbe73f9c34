package dev.tidemark.call;

import dev.tidemark.chain.Link;
import dev.tidemark.internal.block.BlockPlan;
import dev.tidemark.internal.block.Rejects;
import dev.tidemark.internal.graph.MapCarrying;
import dev.tidemark.internal.graph.ResultCoders;
import dev.tidemark.internal.host.Notes;
import dev.tidemark.internal.time.Times;
import dev.tidemark.time.FailedCall;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderRegistry;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionTuple;
import org.apache.beam.sdk.values.PInput;
import org.apache.beam.sdk.values.POutput;
import org.apache.beam.sdk.values.PValue;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.TupleTagList;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.joda.time.Duration;

/**
 * Makes a call for each record, many at a time. Answers leave in the order of their records, with
 * the same key, time and arrival watermark. No call is in flight during a checkpoint, so a crash
 * loses none, though it may repeat some.
 */
public final class Calls<K, V, U> extends PTransform<PCollection<KV<K, V>>, Calls.Result<K, V, U>> {
  private final Call<V, U> call;
  private final Patience patience;
  private final transient Function<CoderRegistry, Coder<U>> coder;

  private Calls(Call<V, U> call, Function<CoderRegistry, Coder<U>> coder, Patience patience) {
    this.call = call;
    this.coder = coder;
    this.patience = patience;
  }

  /** Each call waits on a thread of its own, which is interrupted at the timeout. */
  public static <K, V, U> Calls<K, V, U> of(Class<U> answer, Call<V, U> call) {
    return new Calls<>(
        call, registry -> ResultCoders.of(TypeDescriptor.of(answer), registry), Patience.DEFAULT);
  }

  /** The same for an answer of a generic type. */
  public static <K, V, U> Calls<K, V, U> of(Coder<U> answer, Call<V, U> call) {
    return new Calls<>(call, registry -> answer, Patience.DEFAULT);
  }

  /** A future is cancelled at the timeout. */
  public static <K, V, U> Calls<K, V, U> async(Class<U> answer, AsyncCall<V, U> call) {
    return of(answer, value -> await(call.call(value).toCompletableFuture()));
  }

  private static <U> U await(Future<U> answer) throws Exception {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof Exception cause ? cause : e;
    } finally {
      answer.cancel(true);
    }
  }

  /** For each worker; 64 by default. */
  public Calls<K, V, U> withMaxInFlight(int calls) {
    if (calls < 1) {
      throw new IllegalArgumentException(
          "At least one call must be in flight, but the limit is " + calls);
    }
    return with(new Patience(calls, patience.timeout(), patience.retries(), patience.pause()));
  }

  /** For each attempt; 30 seconds by default. */
  public Calls<K, V, U> withTimeout(Duration timeout) {
    return with(
        new Patience(
            patience.inFlight(),
            Times.positive("The timeout", timeout),
            patience.retries(),
            patience.pause()));
  }

  /** Further attempts, after a pause that doubles each time; by default two, from 100 ms. */
  public Calls<K, V, U> withRetries(int retries, Duration firstPause) {
    if (retries < 0) {
      throw new IllegalArgumentException(
          "The number of retries must not be negative, but is " + retries);
    }
    return with(
        new Patience(
            patience.inFlight(),
            patience.timeout(),
            retries,
            Times.notNegative("The pause", firstPause)));
  }

  private Calls<K, V, U> with(Patience other) {
    return new Calls<>(call, coder, other);
  }

  @Override
  public Result<K, V, U> expand(PCollection<KV<K, V>> input) {
    if (!(input.getCoder() instanceof KvCoder<K, V> keyed)) {
      throw new IllegalArgumentException("The input needs a KvCoder, but has " + input.getCoder());
    }
    if (!(input.getWindowingStrategy().getWindowFn() instanceof GlobalWindows)) {
      throw new IllegalArgumentException("The input must be in the global window");
    }
    Coder<U> answers = coder.apply(input.getPipeline().getCoderRegistry());
    // An arrival watermark that lies in the value must go on without it.
    PCollection<KV<K, V>> records = input.apply("Watermarks", Link.filter(record -> true));
    BlockPlan.Name name = new BlockPlan.Name(input.getPipeline().getOptions().getJobName());
    AnswerFn<K, V, U> answering = new AnswerFn<>(name);
    PCollectionTuple outputs =
        records
            .apply("Call", ParDo.of(new CallFn<K, V, U>(call, patience)))
            .setCoder(Called.coder(keyed, answers))
            .apply(
                "Answer",
                ParDo.of(answering)
                    .withOutputTags(
                        answering.answered, TupleTagList.of(answering.failed).and(Rejects.TAG)));
    Result<K, V, U> result =
        new Result<>(
            outputs.get(answering.answered).setCoder(KvCoder.of(keyed.getKeyCoder(), answers)),
            outputs.get(answering.failed).setCoder(keyed),
            outputs.get(Rejects.TAG).setCoder(FailedCall.coder()));
    name.set(result.results.getName().replaceFirst("/Answer[^/]*(/ParMultiDo[^/]*)?$", ""));
    Notes.add(result.results, new MapCarrying.Failed(name.text(), result.rejected));
    return result;
  }

  /** The outputs of {@link Calls}. */
  public static final class Result<K, V, U> implements POutput {
    private final PCollection<KV<K, U>> results;
    private final PCollection<KV<K, V>> failed;
    private final PCollection<FailedCall> rejected;

    private Result(
        PCollection<KV<K, U>> results,
        PCollection<KV<K, V>> failed,
        PCollection<FailedCall> rejected) {
      this.results = results;
      this.failed = failed;
      this.rejected = rejected;
    }

    /** The answers. */
    public PCollection<KV<K, U>> results() {
      return results;
    }

    /** The records whose last attempt has failed or timed out, with their times and watermarks. */
    public PCollection<KV<K, V>> failed() {
      return failed;
    }

    /** Why each of those has failed. A job writes them to {@code rejected} by itself. */
    public PCollection<FailedCall> rejected() {
      return rejected;
    }

    @Override
    public Pipeline getPipeline() {
      return results.getPipeline();
    }

    @Override
    public Map<TupleTag<?>, PValue> expand() {
      return Map.of(
          new TupleTag<>("answered"),
          results,
          new TupleTag<>("failed"),
          failed,
          new TupleTag<>("reasons"),
          rejected);
    }

    @Override
    public void finishSpecifyingOutput(String name, PInput input, PTransform<?, ?> transform) {}
  }
}
