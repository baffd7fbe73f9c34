package dev.tidemark.join;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.host.Host;
import dev.tidemark.internal.host.KeyContext;
import dev.tidemark.internal.host.KeyLogic;
import dev.tidemark.internal.host.Outputs;
import dev.tidemark.internal.host.TwoInlets;
import dev.tidemark.time.BlockResult;
import dev.tidemark.time.Late;
import dev.tidemark.time.Leftover;
import java.io.Serializable;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/** The outputs of a join or alert: its results, and per side the records that entered none. */
public final class JoinResult<K, L, R, T> extends BlockResult<T> {
  private final Outputs outputs;
  private final Exits<K, L, R, T> exits;

  /** Makes the logic of one key. */
  @FunctionalInterface
  interface Logic<K, L, R, T> extends Serializable {
    KeyLogic open(Exits<K, L, R, T> exits, KeyContext<K> context, @Nullable ByteReader saved);
  }

  private JoinResult(Outputs outputs, Exits<K, L, R, T> exits) {
    super(outputs, exits.results());
    this.outputs = outputs;
    this.exits = exits;
  }

  static <K, L, R, T> JoinResult<K, L, R, T> of(
      TwoInlets<K, L, R> inlets, Coder<T> coder, long asOf, Logic<K, L, R, T> logic) {
    Host<K> host = inlets.host();
    Exits<K, L, R, T> exits =
        new Exits<>(
            host.output("results", coder),
            Exits.Lane.of(host, "Left", inlets.left(), inlets.lateLeft()),
            Exits.Lane.of(host, "Right", inlets.right(), inlets.lateRight()),
            asOf);
    return new JoinResult<>(host.run((context, saved) -> logic.open(exits, context, saved)), exits);
  }

  static <K, L, R> JoinResult<K, L, R, Pair<K, L, R>> ofPairs(
      TwoInlets<K, L, R> inlets, long asOf, Logic<K, L, R, Pair<K, L, R>> logic) {
    return of(
        inlets,
        Pair.coder(
            inlets.left().getKeyCoder(),
            inlets.left().getValueCoder(),
            inlets.right().getValueCoder()),
        asOf,
        logic);
  }

  public PCollection<Late<K, L>> lateLeft() {
    return outputs.get(exits.left().late());
  }

  public PCollection<Late<K, R>> lateRight() {
    return outputs.get(exits.right().late());
  }

  public PCollection<Leftover<K, L>> unmatchedLeft() {
    return outputs.get(exits.left().unmatched());
  }

  public PCollection<Leftover<K, R>> unmatchedRight() {
    return outputs.get(exits.right().unmatched());
  }

  /**
   * Left records still alone whose deadline is not before the time given to {@code completeBelow}.
   */
  public PCollection<Leftover<K, L>> pendingLeft() {
    return outputs.get(exits.left().pending());
  }

  /**
   * Right records still alone whose deadline is not before the time given to {@code completeBelow}.
   */
  public PCollection<Leftover<K, R>> pendingRight() {
    return outputs.get(exits.right().pending());
  }
}
