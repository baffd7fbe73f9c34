package dev.tidemark.internal.window;

import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.keyed.Combiner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Combines the records of one key before the shuffle, into a {@link Part} for each burst. Only the
 * newest burst is tried; the key merges whatever else belongs together. A reader that sees only
 * some of a key's records finds many short bursts, so all of them travel as one record.
 */
public final class BurstCombiner<V, A> implements Combiner<V> {
  private final WindowAssigner.Sessions sessions;
  private final Aggregation<V, A, ?> aggregation;
  private @Nullable ByteWriter earlier;
  private long start;
  private long end;
  private long records;
  private A accumulator;

  public BurstCombiner(WindowAssigner.Sessions sessions, Aggregation<V, A, ?> aggregation) {
    this.sessions = sessions;
    this.aggregation = aggregation;
    accumulator = aggregation.fn().createAccumulator();
  }

  @Override
  public int add(V value, long time, long arrivalWatermark) {
    long itsEnd = sessions.endOf(time, () -> value);
    if (records > 0 && !WindowAssigner.Sessions.touches(time, itsEnd, start, end)) {
      earlier = write(earlier == null ? new ByteWriter() : earlier);
      accumulator = aggregation.fn().createAccumulator();
      records = 0;
    }
    start = records == 0 ? time : Math.min(start, time);
    end = records == 0 ? itsEnd : Math.max(end, itsEnd);
    accumulator = aggregation.add(accumulator, value);
    return records++ == 0 ? 1 : 0;
  }

  private ByteWriter write(ByteWriter out) {
    return new Part(start, end, records)
        .write(out)
        .value(aggregation.accumulatorCoder(), accumulator);
  }

  @Override
  public void drain(ByteWriter scratch, Consumer<ByteWriter> out) {
    if (records > 0) {
      out.accept(write(earlier == null ? scratch.reset() : earlier));
    }
  }
}
