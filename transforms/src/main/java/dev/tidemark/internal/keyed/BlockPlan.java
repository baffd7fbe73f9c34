package dev.tidemark.internal.keyed;

import java.io.Serializable;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/**
 * What a block fixes when the pipeline is built.
 *
 * @param name the block's name in the pipeline, for messages
 * @param usesInbox whether records may reach their key as late as when the watermark passes them
 * @param loneFor for how long the only record of a key does nothing, or -1 if that is not known
 * @param deferral set if combined records may wait in a backlog
 * @param takesRuns whether records may come in a {@link RecordRun}
 * @param tracksNewestRecord whether the logic needs {@link KeyRunner.Host#newestRecord}
 */
public record BlockPlan<K>(
    Name name,
    Coder<K> keyCoder,
    List<KeyedInput<K, ?>> inputs,
    KeyLogic.Factory<K> logic,
    boolean processingTime,
    boolean usesInbox,
    long loneFor,
    @Nullable Deferral deferral,
    boolean takesRuns,
    boolean tracksNewestRecord)
    implements Serializable {
  /** A name that is known only once the first step of the block has been applied. */
  public static final class Name implements Serializable {
    private static final long serialVersionUID = 1;
    private String text = "";

    public void set(String known) {
      text = known;
    }
  }

  public String step() {
    return name.text;
  }

  public boolean hasBroadcast() {
    return inputs.get(inputs.size() - 1).broadcast();
  }
}
