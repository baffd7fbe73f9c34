package dev.tidemark.internal.format;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.codec.Wire;
import dev.tidemark.internal.record.Decimals;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Value;
import dev.tidemark.internal.record.spelling.ValueReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/**
 * The stored form of a {@link ParsedRecord}. Blocks order the records of one millisecond by these
 * bytes. So any finer part of the time comes first, then any rank, and then the content, which
 * breaks a tie without regard to arrival. That is the record's JSON, or its declared fields.
 */
public final class RecordBytes {
  /**
   * In place of the content's length, which is never this large. Its bytes sort after any other's.
   */
  private static final int HAS_NANOS = (1 << 28) - 1;

  /** Among the three bytes of the nanoseconds. */
  private static final int HAS_RANK = 1 << 23;

  /** Starts a content of declared fields, as no JSON does. */
  private static final byte DECLARED = 0;

  private static final int FIRST_KIND = 1;
  private static final int TEXT = 2;
  private static final int NUMBER = 4;
  private static final int CONVENTIONS = 8;
  private static final int FURTHER = 16;
  private static final int SHORT_NUMBER = 32;
  private static final int BEHIND_BY_SILENCE = 64;
  private static final int ORIGINAL = 128;

  private RecordBytes() {}

  /** The nanoseconds of a record in these bytes, or 0 if it has another time. */
  public static int nanosOf(ByteReader in, long time) {
    if (in.count() != HAS_NANOS) {
      return 0;
    }
    int nanos = (in.read() << 16) | (in.read() << 8) | in.read();
    boolean inRank = (nanos & HAS_RANK) != 0;
    while (inRank) {
      inRank = in.read() > 0;
    }
    in.skipBytes();
    in.skipBytes();
    return in.count() == time ? nanos & ~HAS_RANK : 0;
  }

  static void write(ParsedRecord record, OutputStream stream) throws IOException {
    if (!(stream instanceof ByteWriter out)) {
      ByteWriter bytes = new ByteWriter(256);
      write(record, bytes);
      stream.write(bytes.finish());
      return;
    }
    boolean ranked = !record.rank.isEmpty();
    if (record.nanos() != 0 || ranked) {
      out.count(HAS_NANOS).write((record.nanos() | (ranked ? HAS_RANK : 0)) >> 16);
      out.write(record.nanos() >> 8);
      out.write(record.nanos());
    }
    if (ranked) {
      Ties.write(record.rank, out);
    }
    if (record.hasOnlyDeclared()) {
      int start = out.startSized();
      out.write(DECLARED);
      ValueBytes.writeAll(record, out.bytes(record.shape.names().bytes));
      out.endSized(start);
    } else {
      record.original().writeJson(out);
    }
    writeRest(record, out.text(record.key()).count(record.time()).count(record.arrivalWatermark()));
  }

  private static void writeRest(ParsedRecord record, ByteWriter out) {
    boolean only = record.hasOnlyDeclared();
    String text = only ? null : record.text;
    BigDecimal number = only ? null : record.number;
    boolean isShort = number != null && number.signum() >= 0 && Decimals.isShort(number);
    boolean further = !only && record.further.length > 0;
    boolean original = only && record.whole != null;
    byte[] conventions = record.shape.values().bytes();
    out.write(
        (record.firstKind ? FIRST_KIND : 0)
            | (record.behindBySilence ? BEHIND_BY_SILENCE : 0)
            | (text == null ? 0 : TEXT)
            | (number == null ? 0 : isShort ? SHORT_NUMBER : NUMBER)
            | (conventions.length == 0 ? 0 : CONVENTIONS)
            | (further ? FURTHER : 0)
            | (original ? ORIGINAL : 0));
    if (text != null) {
      out.text(text);
    }
    if (number != null && isShort) {
      out.count(number.scale()).count(Decimals.digits(number));
    } else if (number != null) {
      out.value(DecimalCoder.INSTANCE, number);
    }
    if (conventions.length > 0) {
      out.bytes(conventions);
    }
    if (further) {
      int start = out.startSized();
      for (int i = 0; i < record.further.length; i++) {
        Value value = record.further[i];
        out.text(record.shape.names().further.get(i)).text(value.text()).flag(value.isNumber());
      }
      out.endSized(start);
    }
    if (original) {
      record.original().writeJson(out);
    }
  }

  static ParsedRecord read(InputStream in) throws IOException {
    int length = (int) Wire.readCount(in);
    int nanos = length == HAS_NANOS ? (in.read() << 16) | (in.read() << 8) | in.read() : 0;
    String rank = (nanos & HAS_RANK) == 0 ? Ties.NONE : Ties.read(in);
    byte[] content = length == HAS_NANOS ? bytes(in) : Wire.readBytes(in, length);
    String key = Wire.readText(in);
    long time = Wire.readCount(in);
    long watermark = Wire.readCount(in);
    int has = in.read();
    String text = (has & TEXT) == 0 ? null : Wire.readText(in);
    BigDecimal number = (has & NUMBER) == 0 ? null : DecimalCoder.INSTANCE.decode(in);
    if ((has & SHORT_NUMBER) != 0) {
      int scale = (int) Wire.readCount(in);
      number = BigDecimal.valueOf(Wire.readCount(in), scale);
    }
    ValueReader.Stored values =
        (has & CONVENTIONS) == 0 ? ValueReader.Stored.NONE : ValueReader.Stored.of(bytes(in));
    ParsedRecord record;
    if (content.length > 0 && content[0] == DECLARED) {
      ByteReader declared = new ByteReader(content).seek(1);
      record =
          new ParsedRecord(
              new ParsedRecord.Shape(FieldNames.of(declared.bytes()), values),
              key,
              time,
              nanos & ~HAS_RANK,
              watermark);
      ValueBytes.readAll(declared, record);
      record.whole = (has & ORIGINAL) == 0 ? null : json(bytes(in));
    } else {
      List<Value> further = (has & FURTHER) == 0 ? List.of() : new ArrayList<>();
      FieldNames names = (has & FURTHER) == 0 ? FieldNames.NONE : readFurther(bytes(in), further);
      record =
          new ParsedRecord(
              new ParsedRecord.Shape(names, values), key, time, nanos & ~HAS_RANK, watermark);
      record.setValue(text, number);
      record.further = further.toArray(ParsedRecord.NO_FURTHER);
      record.whole = json(content);
    }
    record.rank = rank;
    record.firstKind = (has & FIRST_KIND) != 0;
    record.behindBySilence = (has & BEHIND_BY_SILENCE) != 0;
    return record;
  }

  private static FieldNames readFurther(byte[] bytes, List<Value> into) {
    List<String> names = new ArrayList<>();
    for (ByteReader in = new ByteReader(bytes); in.available() > 0; ) {
      names.add(in.text());
      into.add(new Value.Text(in.text(), in.flag()));
    }
    return FieldNames.ofFurther(names);
  }

  static RecordText json(byte[] json) {
    return () -> json;
  }

  private static byte[] bytes(InputStream in) throws IOException {
    return Wire.readBytes(in, (int) Wire.readCount(in));
  }
}
