package dev.tidemark.internal.keyed;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.state.Blobs;
import dev.tidemark.internal.state.Timeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TupleTag;
import org.jspecify.annotations.Nullable;

/** What a {@link KeyLogic} can see of the world, and do to it. */
public interface KeyContext<K> {
  K key();

  Coder<?> valueCoder(int input);

  Blobs blobs();

  default Timeline timeline(@Nullable ByteReader saved) {
    return new Timeline(blobs(), saved);
  }

  /**
   * Outputs at {@code time}. That must not be before the deadline being fired, nor before the
   * arrival watermark of the record being handled: it would be raised to the runner's watermark,
   * which depends on timing.
   */
  <T> void emit(TupleTag<T> tag, T value, long time);

  /** Counts records that have found their place in a result. */
  void used(long records);

  long watermark();

  long clock();

  boolean inputEnded();

  /** See {@link KeyRunner.Host#newestRecord}. */
  long newestRecord();

  /** The logic that receives this shard's copy of a broadcast input. */
  KeyLogic shared();

  <T> T sideInput(PCollectionView<T> view);
}
