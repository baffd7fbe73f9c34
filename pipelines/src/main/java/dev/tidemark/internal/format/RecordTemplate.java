package dev.tidemark.internal.format;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.codec.TemplateCoder;
import dev.tidemark.internal.record.spelling.ValueReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What the records of one input share, which a run of them holds only once. A {@link PlainRow}
 * travels as it was typed, and of a record with only declared fields nothing else does.
 */
public final class RecordTemplate<E> implements TemplateCoder.Template<E> {
  /** Up to format 5, a template was for plain rows alone, and began with their delimiter. */
  private static final int WITH_NAMES = 0;

  private static final int FIRST_KIND = 1;
  private static final int NANOS = 16;

  private final ParsedRecord.Wrapper<E> wrapper;
  private final ParsedRecord.Shape shape;
  private final @Nullable JsonLayout layout;
  private final boolean withNames;

  // The records of a run mostly have one key, and can share its string.
  private byte[] lastKeyBytes = {};
  private String lastKey = "";

  private RecordTemplate(
      ParsedRecord.Wrapper<E> wrapper,
      ParsedRecord.Shape shape,
      @Nullable JsonLayout layout,
      boolean withNames) {
    this.wrapper = wrapper;
    this.shape = shape;
    this.layout = layout;
    this.withNames = withNames;
  }

  public static <E> RecordTemplate<E> of(E value, ParsedRecord.Wrapper<E> wrapper) {
    ParsedRecord record = wrapper.unwrap(value);
    return new RecordTemplate<>(
        wrapper,
        record.shape,
        !record.hasOnlyDeclared() && record.whole instanceof PlainRow row ? row.layout() : null,
        true);
  }

  public static <E> RecordTemplate<E> read(ByteReader in, ParsedRecord.Wrapper<E> wrapper) {
    int first = in.read();
    FieldNames names = first == WITH_NAMES ? FieldNames.of(in.bytes()) : FieldNames.NONE;
    int delimiter = first == WITH_NAMES ? in.read() : first;
    JsonLayout layout = delimiter == 0 ? null : JsonLayout.read((byte) delimiter, in);
    return new RecordTemplate<>(
        wrapper,
        new ParsedRecord.Shape(names, ValueReader.Stored.of(in.bytes())),
        layout,
        first == WITH_NAMES);
  }

  @Override
  public void save(ByteWriter out) {
    out.write(WITH_NAMES);
    out.bytes(shape.names().bytes);
    if (layout == null) {
      out.write(0);
    } else {
      layout.save(out);
    }
    out.bytes(shape.values().bytes());
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // The records of one reader have the very same shape.
  public boolean fits(E value) {
    ParsedRecord record = wrapper.unwrap(value);
    return (record.shape == shape
            || (record.shape.names().isSameAs(shape.names())
                && Arrays.equals(record.shape.values().bytes(), shape.values().bytes())))
        && (layout == null
            || (record.whole instanceof PlainRow row && row.layout().isSameAs(layout)))
        && record.rank.isEmpty()
        && !record.behindBySilence;
  }

  @Override
  public void write(E value, long time, long watermark, ByteWriter out) {
    ParsedRecord record = wrapper.unwrap(value);
    out.write((record.firstKind ? FIRST_KIND : 0) | (record.nanos() == 0 ? 0 : NANOS));
    if (record.nanos() != 0) {
      out.count(record.nanos());
    }
    out.text(record.key())
        .signed(record.time() - time)
        .signed(record.arrivalWatermark() - watermark);
    ValueBytes.writeAll(record, out);
    if (layout != null) {
      out.write(((PlainRow) record.original()).row());
    } else if (!record.hasOnlyDeclared()) {
      out.write(record.original().json());
    }
  }

  @Override
  public int nanosOf(ByteReader in) {
    if ((in.read() & NANOS) == 0) {
      return 0;
    }
    int nanos = in.size();
    in.skipBytes();
    return in.signed() == 0 ? nanos : 0;
  }

  @Override
  public E read(ByteReader in, long time, long watermark) {
    int has = in.read();
    int nanos = (has & NANOS) == 0 ? 0 : in.size();
    ParsedRecord record =
        new ParsedRecord(shape, keyIn(in), time + in.signed(), nanos, watermark + in.signed());
    record.firstKind = (has & FIRST_KIND) != 0;
    if (withNames) {
      ValueBytes.readAll(in, record);
    } else {
      ValueBytes.readValue(has, in, record);
    }
    if (!record.hasOnlyDeclared()) {
      byte[] whole = in.bytes(in.available());
      record.whole = layout == null ? RecordBytes.json(whole) : new PlainRow(layout, whole);
    }
    return wrapper.wrap(record);
  }

  private String keyIn(ByteReader in) {
    int start = in.position();
    if (!in.hasBytes(lastKeyBytes)) {
      lastKeyBytes = in.seek(start).bytes();
      lastKey = in.seek(start).text();
    }
    return lastKey;
  }
}
