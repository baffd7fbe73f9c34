package dev.tidemark.io;

import dev.tidemark.internal.kafka.StampedSource;
import dev.tidemark.time.Stamped;
import dev.tidemark.time.WatermarkStrategy;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.io.kafka.KafkaIO;
import org.apache.beam.sdk.io.kafka.KafkaRecord;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Instant;

/**
 * Runs a {@code KafkaIO} read of one's own with a {@link WatermarkStrategy} per partition, and
 * stamps each record with its arrival watermark. The watermarks survive a restore.
 *
 * <p>The read's own timestamp policy is replaced. A silent partition holds the watermark back
 * unless the strategy moves it from {@code onPeriod}.
 */
public final class StampedKafka<K, V>
    extends PTransform<PBegin, PCollection<Stamped<KafkaRecord<K, V>>>> {
  private final transient KafkaIO.Read<K, V> read;
  private final SerializableFunction<KafkaRecord<K, V>, Instant> time;
  private final WatermarkStrategy<KafkaRecord<K, V>> strategy;

  private StampedKafka(
      KafkaIO.Read<K, V> read,
      SerializableFunction<KafkaRecord<K, V>, Instant> time,
      WatermarkStrategy<KafkaRecord<K, V>> strategy) {
    this.read = read;
    this.time = time;
    this.strategy = strategy;
  }

  public static <K, V> StampedKafka<K, V> of(
      KafkaIO.Read<K, V> read,
      SerializableFunction<KafkaRecord<K, V>, Instant> time,
      WatermarkStrategy<KafkaRecord<K, V>> strategy) {
    return new StampedKafka<>(read, time, strategy);
  }

  @Override
  public PCollection<Stamped<KafkaRecord<K, V>>> expand(PBegin begin) {
    return begin.apply("Read", Read.from(StampedSource.of(read, time, strategy)));
  }
}
