package dev.tidemark.internal.shuffle;

import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.host.EncodedKey;
import dev.tidemark.internal.order.RunLog;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.beam.sdk.coders.Coder;

/**
 * Gathers the records of each key into runs. They go to one log and are grouped when it is drained,
 * because a buffer for each key would not stay in the processor's cache.
 */
final class RunGatherer<K, V> {
  private static final int MOST_BYTES = 8_000_000;
  // Where keys hardly repeat, records are better off alone. Runs are retried, at first soon, since
  // they are also short while a job is warming up.
  private static final int SHORTEST_MEAN_RUN = 4;
  private static final int RECORDS_TO_JUDGE_BY = 20_000;
  private static final int MOST_RECORDS_BEFORE_RETRY = 3_000_000;

  private final Coder<K> keyCoder;
  private final KeyTable<K> keys;
  private final List<EncodedKey> encodedKeys = new ArrayList<>();
  private final ByteWriter scratch = new ByteWriter();
  private final RunLog<V> log;
  private final Groups recordsByKey = new Groups();
  private long bytesOfKeys;
  private int recordsJudged;
  private int keysJudged;
  private int recordsBeforeRetry;
  private int lastPause;

  RunGatherer(Coder<K> keyCoder, Coder<V> valueCoder) {
    this.keyCoder = keyCoder;
    keys = new KeyTable<>(keyCoder);
    log = new RunLog<>(valueCoder);
  }

  /** Returns false if the record must travel as it is. No earlier record is then left here. */
  boolean add(K key, V value, long time, long watermark) {
    if (recordsBeforeRetry > 0) {
      recordsBeforeRetry--;
      return false;
    }
    int number = keys.find(key);
    if (number < 0) {
      number = addKey(key);
    }
    log.add(value, time, watermark);
    recordsByKey.add(number, recordsByKey.size());
    return true;
  }

  private int addKey(K key) {
    EncodedKey encoded = EncodedKey.of(key, keyCoder, scratch);
    encodedKeys.add(encoded);
    bytesOfKeys += encoded.bytes().length;
    return keys.add(key);
  }

  boolean isFull() {
    return log.size() + bytesOfKeys >= MOST_BYTES;
  }

  void drain(BiConsumer<EncodedKey, ByteWriter> out) {
    recordsJudged += recordsByKey.size();
    keysJudged += encodedKeys.size();
    if (recordsJudged >= RECORDS_TO_JUDGE_BY) {
      lastPause =
          recordsJudged < SHORTEST_MEAN_RUN * keysJudged
              ? Math.min(MOST_RECORDS_BEFORE_RETRY, 3 * lastPause + RECORDS_TO_JUDGE_BY)
              : 0;
      recordsBeforeRetry = lastPause;
      recordsJudged = 0;
      keysJudged = 0;
    }
    recordsByKey.drain(
        (key, records, from, to) ->
            log.writeRuns(records, from, to, run -> out.accept(encodedKeys.get(key), run)));
    keys.clear();
    encodedKeys.clear();
    bytesOfKeys = 0;
    log.clear();
  }
}
