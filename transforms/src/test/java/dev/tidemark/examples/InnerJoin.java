package dev.tidemark.examples;

import dev.tidemark.process.KeyedContext;
import dev.tidemark.process.KeyedList;
import dev.tidemark.process.Slot;
import dev.tidemark.process.TwoInputFunction;
import org.apache.beam.sdk.coders.StringUtf8Coder;

/** The unbounded inner join: every left record with every right record of its key, for ever. */
final class InnerJoin implements TwoInputFunction<String, String, String, String> {
  private static final Slot<KeyedList<String>> LEFTS = Slot.list("lefts", StringUtf8Coder.of());
  private static final Slot<KeyedList<String>> RIGHTS = Slot.list("rights", StringUtf8Coder.of());

  @Override
  public void processLeft(String left, KeyedContext<String, String> context) {
    context.state(LEFTS).add(left);
    context.state(RIGHTS).get().forEach(right -> context.output(left + "+" + right));
  }

  @Override
  public void processRight(String right, KeyedContext<String, String> context) {
    context.state(RIGHTS).add(right);
    context.state(LEFTS).get().forEach(left -> context.output(left + "+" + right));
  }
}
