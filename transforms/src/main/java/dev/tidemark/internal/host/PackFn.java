package dev.tidemark.internal.host;

import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.time.Times;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Before the shuffle: hands back late records, combines the rest where the block allows, and packs
 * them into one parcel per shard. Beam's cost per element, state access and timer is then paid once
 * per parcel.
 */
final class PackFn<E, K, V> extends DoFn<E, KV<Integer, byte[]>> {
  static final TupleTag<KV<Integer, byte[]>> PARCELS = new TupleTag<>("parcels");
  // A batch runner never ends a bundle, so these limits are what bounds memory.
  private static final int MOST_PARCEL_BYTES = 256 << 10;
  private static final int MOST_BYTES = 16 << 20;
  private static final int MOST_RECORDS = 1_000_000;

  private final Records.Spread<E, K, V> spread;
  private final Inlet<K, V> inlet;

  private final boolean broadcast;
  private final int mostRecords;
  private transient @Nullable ByteWriter[] parcels;
  private transient @Nullable Combiners<K, V> combiners;
  private transient ByteWriter keyScratch;
  private transient ByteWriter valueScratch;
  private long earliest = Times.END;
  private int bytes;
  private int records;

  /** With {@code oneByOne}, each element is sent at once in a parcel of its own. */
  PackFn(Records.Spread<E, K, V> spread, Inlet<K, V> inlet, boolean broadcast, boolean oneByOne) {
    this.spread = spread;
    this.mostRecords = oneByOne ? 1 : MOST_RECORDS;
    this.inlet = inlet;

    this.broadcast = broadcast;
  }

  @Setup
  public void setup() {
    parcels = new ByteWriter[Shards.KEYS.size()];
    Combiner.Factory<V> factory = inlet.combiner();
    combiners = factory == null ? null : new Combiners<>(inlet.keyCoder(), factory);
    keyScratch = new ByteWriter();
    valueScratch = new ByteWriter();
  }

  @ProcessElement
  public void process(ProcessContext context) {
    Emitter out = context::outputWithTimestamp;
    spread.forEach(
        context.element(),
        context.timestamp().getMillis(),
        (key, value, time) -> add(key, value, time, out));
    if (records >= mostRecords || bytes >= MOST_BYTES) {
      flush(out);
    }
  }

  private void add(K key, V value, long time, Emitter out) {
    long watermark = inlet.arrivalWatermarkOf(value);
    if (inlet.isLate(time, watermark)) {
      inlet.handBack(key, value, time, watermark, out);
      return;
    }
    // The direct runner lets the watermark overtake a parcel whose timestamp is behind it.
    earliest = Math.min(earliest, Math.max(time, watermark));
    if (combiners == null || !combiners.add(key, value, time, watermark)) {
      valueScratch.reset().value(inlet.valueCoder(), value);
      if (broadcast) {
        for (int shard = 0; shard < parcels.length; shard++) {
          pack(shard, EncodedKey.SHARED, false, time, watermark, out);
        }
      } else {
        EncodedKey encoded = EncodedKey.of(key, inlet.keyCoder(), keyScratch);
        pack(encoded.shard(), encoded, false, time, watermark, out);
      }
    }
    records++;
    if (combiners != null && combiners.isFull()) {
      packParts(combiners, out);
    }
  }

  @FinishBundle
  public void finishBundle(FinishBundleContext context) {
    flush(
        new Emitter() {
          @Override
          public <T> void emit(TupleTag<T> tag, T value, Instant time) {
            context.output(tag, value, time, GlobalWindow.INSTANCE);
          }
        });
    BundleGap.request();
  }

  @Override
  @SuppressWarnings("deprecation") // A parcel takes the time of its earliest record.
  public Duration getAllowedTimestampSkew() {
    return Duration.millis(Long.MAX_VALUE);
  }

  private void packParts(Combiners<K, V> from, Emitter out) {
    from.drain(
        (key, combiner) -> {
          EncodedKey encoded = EncodedKey.of(key, inlet.keyCoder(), keyScratch);
          combiner.drain(
              valueScratch,
              part -> pack(encoded.shard(), encoded, true, earliest, Times.START, out));
        });
  }

  private void pack(
      int shard, EncodedKey key, boolean combined, long time, long watermark, Emitter out) {
    ByteWriter parcel = parcels[shard];
    if (parcel == null) {
      parcel = new ByteWriter();
      parcels[shard] = parcel;
    }
    bytes -= parcel.size();
    Parcel.start(parcel, key, inlet.index(), combined, time, watermark).bytes(valueScratch);
    bytes += parcel.size();
    if (parcel.size() >= MOST_PARCEL_BYTES) {
      send(shard, out);
    }
  }

  private void flush(Emitter out) {
    if (combiners != null) {
      packParts(combiners, out);
    }
    for (int shard = 0; shard < parcels.length && bytes > 0; shard++) {
      send(shard, out);
    }
    earliest = Times.END;
    records = 0;
  }

  private void send(int shard, Emitter out) {
    ByteWriter parcel = parcels[shard];
    if (parcel != null && parcel.size() > 0) {
      out.emit(
          PARCELS,
          KV.of(Shards.KEYS.get(shard), parcel.toByteArray()),
          Instant.ofEpochMilli(earliest));
      bytes -= parcel.size();
      parcel.reset();
    }
  }
}
