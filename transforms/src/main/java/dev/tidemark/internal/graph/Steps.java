package dev.tidemark.internal.graph;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.block.BlockEntry;
import dev.tidemark.internal.block.Followers;
import dev.tidemark.internal.host.Notes;
import dev.tidemark.internal.host.Records;
import dev.tidemark.internal.runner.CarriedTimes;
import dev.tidemark.internal.runner.RunnerFeatures;
import dev.tidemark.internal.window.Revisions;
import dev.tidemark.internal.window.WindowAssigner;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.runners.TransformHierarchy.Node;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.transforms.FlatMapElements;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Redistribute;
import org.apache.beam.sdk.transforms.Reshuffle;
import org.apache.beam.sdk.transforms.reflect.DoFnSignature;
import org.apache.beam.sdk.transforms.reflect.DoFnSignatures;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TupleTag;
import org.jspecify.annotations.Nullable;

/** The primitive steps of a complete pipeline, and what they do to records between blocks. */
public final class Steps {

  /** Beam's steps whose functions see no timestamp. */
  private static final Set<Class<?>> TIMELESS =
      Set.of(MapElements.class, FlatMapElements.class, Filter.class);

  private final Pipeline pipeline;
  private final Map<PCollection<?>, List<Node>> readers = new HashMap<>();
  private final Set<PCollection<?>> carrying = new HashSet<>();

  public Steps(Pipeline pipeline) {
    this.pipeline = pipeline;
    pipeline.traverseTopologically(
        new Pipeline.PipelineVisitor.Defaults() {
          @Override
          public void visitPrimitiveTransform(Node step) {
            List<PCollection<?>> inputs = mainInputs(step);
            inputs.forEach(
                input -> readers.computeIfAbsent(input, unused -> new ArrayList<>()).add(step));
            if (keepsPanes(step) && inputs.stream().allMatch(Steps.this::carriesWatermark)) {
              carrying.addAll(step.getOutputs().values());
            }
          }
        });
  }

  /** Without side inputs and broadcast rules. */
  public static List<PCollection<?>> mainInputs(Node node) {
    Map<TupleTag<?>, PCollection<?>> main = new HashMap<>(node.getInputs());
    main.keySet().removeAll(requireNonNull(node.getTransform()).getAdditionalInputs().keySet());
    return main.entrySet().stream()
        .sorted(Comparator.comparing(input -> input.getKey().getId()))
        .<PCollection<?>>map(Map.Entry::getValue)
        .toList();
  }

  public static @Nullable BlockEntry entryOf(Node step) {
    return fnOf(step) instanceof BlockEntry entry ? entry : null;
  }

  /** Whether it is a grouping of Beam's own, which drops late records without a trace. */
  public static boolean isBeamWindow(Node step) {
    return step.getTransform() instanceof GroupByKey<?, ?> && !isShuffle(step);
  }

  /** Whether its records still have the watermark that a block or a source has given them. */
  public boolean carriesWatermark(PCollection<?> records) {
    return carrying.contains(records)
        || Notes.find(records, Followers.Carrier.class) != null
        || Notes.find(records, Records.class) != null;
  }

  /** The steps that the records reach, as far as the entries of the next blocks. */
  public Set<Node> from(PCollection<?> records) {
    Set<Node> reached = new LinkedHashSet<>();
    Deque<PCollection<?>> open = new ArrayDeque<>(List.of(records));
    while (!open.isEmpty()) {
      for (Node step : readers.getOrDefault(open.pop(), List.of())) {
        if (reached.add(step) && entryOf(step) == null) {
          open.addAll(step.getOutputs().values());
        }
      }
    }
    return reached;
  }

  List<BlockEntry> blocksFedBy(PCollection<?> records) {
    return from(records).stream().map(Steps::entryOf).filter(Objects::nonNull).toList();
  }

  /** Tells a DoFn what the steps behind one of its outputs need. */
  public void tell(Followers followers, TupleTag<?> tag, PCollection<?> output) {
    List<BlockEntry> blocks = blocksFedBy(output);
    if (blocks.isEmpty()) {
      return;
    }
    boolean swaps =
        new RunnerFeatures(pipeline.getOptions()).overtakesLateElements() && isTimeless(output);
    followers.set(tag, swaps ? Followers.Need.WATERMARK_AS_TIMESTAMP : Followers.Need.WATERMARK);
    if (blocks.stream().anyMatch(BlockEntry::inArrivalOrder)) {
      followers.addOneInArrivalOrder();
    }
  }

  /** A warning if a window's results include updates, and an aggregate would count each anew. */
  public Optional<String> aggregatedUpdates(String window, PCollection<?> results) {
    if (Notes.find(results, Revisions.class) == null) {
      return Optional.empty();
    }
    return from(results).stream()
        .filter(
            step ->
                isAggregate(step)
                    && Notes.find(mainInputs(step).get(0), Revisions.Replace.class) == null)
        .findFirst()
        .map(
            step ->
                "'"
                    + step.getFullName().replaceFirst("/(Pack|Stamp|GroupByKey|Combine).*", "")
                    + "' takes every revision of a window of '"
                    + window
                    + "' for a new record; give it finalResults(), which has each window once");
  }

  private static boolean isAggregate(Node step) {
    BlockEntry entry = entryOf(step);
    return entry == null ? isBeamWindow(step) : entry.input().lateness() instanceof WindowAssigner;
  }

  private boolean isTimeless(PCollection<?> records) {
    for (Node step : readers.getOrDefault(records, List.of())) {
      DoFn<?, ?> fn = fnOf(step);
      boolean timeless =
          fn instanceof CarriedTimes.Reader
              || step.getTransform() instanceof Flatten.PCollections<?>
              || isWithin(step, transform -> TIMELESS.contains(transform.getClass()));
      if (!timeless
          || (!(fn instanceof CarriedTimes.Sink)
              && !step.getOutputs().values().stream().allMatch(this::isTimeless))) {
        return false;
      }
    }
    return true;
  }

  private static boolean keepsPanes(Node step) {
    DoFn<?, ?> fn = fnOf(step);
    if (fn == null || isShuffle(step)) {
      return isShuffle(step)
          || step.getTransform() instanceof Flatten.PCollections<?>
          || step.getTransform() instanceof Window.Assign<?>;
    }
    DoFnSignature signature = DoFnSignatures.signatureForDoFn(fn);
    DoFnSignature.BundleMethod finish = signature.finishBundle();
    return fn instanceof CarriedTimes.Keeper
        || (!signature.usesTimers() && (finish == null || finish.extraParameters().isEmpty()));
  }

  private static boolean isShuffle(Node step) {
    return isWithin(
        step,
        transform ->
            transform instanceof Reshuffle<?, ?>
                || transform.getClass().getEnclosingClass() == Redistribute.class);
  }

  private static boolean isWithin(Node step, Predicate<PTransform<?, ?>> kind) {
    for (Node node = step; !node.isRootNode(); node = node.getEnclosingNode()) {
      if (kind.test(node.getTransform())) {
        return true;
      }
    }
    return false;
  }

  private static @Nullable DoFn<?, ?> fnOf(Node step) {
    return step.getTransform() instanceof ParDo.MultiOutput<?, ?> parDo ? parDo.getFn() : null;
  }
}
