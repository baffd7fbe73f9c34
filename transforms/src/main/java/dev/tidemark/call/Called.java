package dev.tidemark.call;

import dev.tidemark.internal.codec.FieldsCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/**
 * A record behind its call. At the end of a bundle an output cannot be given a pane, so the
 * record's own travels here.
 *
 * @param answer null if the call has failed
 */
record Called<K, V, U>(KV<K, V> record, PaneInfo pane, @Nullable U answer, String problem) {
  static <K, V, U> Coder<Called<K, V, U>> coder(KvCoder<K, V> records, Coder<U> answers) {
    return new CalledCoder<>(records, answers);
  }

  private static final class CalledCoder<K, V, U> extends FieldsCoder<Called<K, V, U>> {
    private static final long serialVersionUID = 1;

    CalledCoder(KvCoder<K, V> records, Coder<U> answers) {
      super(
          records,
          PaneInfo.PaneInfoCoder.INSTANCE,
          NullableCoder.of(answers),
          StringUtf8Coder.of());
    }

    @Override
    protected @Nullable Object[] split(Called<K, V, U> outcome) {
      return new @Nullable Object[] {outcome.record, outcome.pane, outcome.answer, outcome.problem};
    }

    @Override
    protected Called<K, V, U> join(Fields fields) {
      return new Called<>(fields.next(), fields.next(), fields.next(), fields.next());
    }
  }
}
