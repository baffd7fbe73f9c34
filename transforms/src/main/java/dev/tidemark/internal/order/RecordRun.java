package dev.tidemark.internal.order;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.block.KeyedRecord;
import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.codec.TemplateCoder;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/**
 * Reads consecutive records of one key and input, which cross the shuffle as one combined record.
 * Those that must wait are stored as they came, without being looked at one by one.
 *
 * <p>The bytes are a template, which may be empty, and for each record its time, its watermark,
 * whether the template wrote it, and its data.
 */
final class RecordRun implements KeyedRecord.Templated {
  /** What is left of a run is stored again, so this bounds the cost of taking one record. */
  static final int MOST_RECORDS = 128;

  private final int input;
  private final Coder<?> coder;
  private final ByteReader in;
  private final byte[] savedTemplate;
  private TemplateCoder.@Nullable Template<?> template;

  RecordRun(int input, Coder<?> coder, ByteReader in) {
    this.input = input;
    this.coder = coder;
    this.in = in;
    savedTemplate = in.bytes();
  }

  static int runsFor(int records) {
    return (records + MOST_RECORDS - 1) / MOST_RECORDS;
  }

  /** Writes all of a record but its data, which must follow with its length. */
  static ByteWriter start(ByteWriter out, long time, long watermark, boolean templated) {
    return out.fixedLong(time).fixedLong(watermark).flag(templated);
  }

  int input() {
    return input;
  }

  boolean hasNext() {
    return in.available() > 0;
  }

  long nextWatermark() {
    int start = in.position();
    in.fixedLong();
    long watermark = in.fixedLong();
    in.seek(start);
    return watermark;
  }

  KeyedRecord next() {
    long time = in.fixedLong();
    long watermark = in.fixedLong();
    return in.flag()
        ? new KeyedRecord(input, false, time, watermark, in, in.size(), this)
        : new KeyedRecord(input, false, time, watermark, in, in.size()).withNanosFrom(coder);
  }

  /** A run of the records that are left. Ends the use of this object. */
  byte[] rest() {
    ByteWriter out = withRoomFor(in.available());
    in.copyRest(out);
    return out.finish();
  }

  /** A run of some records that this one has given. */
  byte[] with(List<Queued> records) {
    int size = 0;
    for (Queued queued : records) {
      int length = queued.record().length();
      size += 2 * Long.BYTES + 1 + ByteWriter.sizeOfCount(length) + length;
    }
    ByteWriter out = withRoomFor(size);
    for (Queued queued : records) {
      KeyedRecord record = queued.record();
      start(out, record.time(), record.watermark(), record.isTemplated()).bytes(record);
    }
    return out.finish();
  }

  private ByteWriter withRoomFor(int records) {
    int length = savedTemplate.length;
    return new ByteWriter(ByteWriter.sizeOfCount(length) + length + records).bytes(savedTemplate);
  }

  @Override
  public Object decode(KeyedRecord templated) {
    return requireNonNull(
        template().read(templated.reader(), templated.time(), templated.watermark()));
  }

  @Override
  public int nanosOf(KeyedRecord templated) {
    return template().nanosOf(templated.reader());
  }

  private TemplateCoder.Template<?> template() {
    if (template == null) {
      template = ((TemplateCoder<?>) coder).readTemplate(new ByteReader(savedTemplate));
    }
    return template;
  }

  @Override
  @SuppressWarnings("unchecked") // The template is that coder's.
  public byte[] encode(KeyedRecord templated) {
    return ByteWriter.encode((Coder<Object>) coder, decode(templated));
  }
}
