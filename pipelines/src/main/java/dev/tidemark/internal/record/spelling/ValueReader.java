package dev.tidemark.internal.record.spelling;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.Value;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers and times as one input spells them. It travels with each record, so that a job can
 * read any field later on, as the input's own fields were read.
 */
public final class ValueReader {
  public static final ValueReader DEFAULT = new ValueReader(Conventions.DETECT, false);

  private final Conventions conventions;

  /** Semicolons suggest a country where 1.234 is more than a thousand. */
  private final boolean doubtsPoints;

  // It is as short-lived as the job's threads.
  @SuppressWarnings("ThreadLocalUsage")
  private final ThreadLocal<TimeColumn> times;

  private ValueReader(Conventions conventions, boolean doubtsPoints) {
    this.conventions = conventions;
    this.doubtsPoints = doubtsPoints;
    times = ThreadLocal.withInitial(() -> new TimeColumn(conventions, Epochs.ANY, null));
  }

  public static ValueReader of(Conventions conventions, boolean suggestsDecimalComma) {
    boolean doubtsPoints = conventions.decimal() == null && suggestsDecimalComma;
    return !doubtsPoints && conventions.equals(Conventions.DETECT)
        ? DEFAULT
        : new ValueReader(conventions, doubtsPoints);
  }

  public ValueReader withYear(int year) {
    return new ValueReader(conventions.withYear(year), doubtsPoints);
  }

  /** Throws {@link Unreadable}. */
  public Value.Decimal decimal(Value value) {
    if (value instanceof Value.Decimal read) {
      return read;
    }
    BigDecimal plain = plainNumber(value);
    if (plain != null) {
      return new Value.Decimal(plain, null, value.isNumber());
    }
    Conventions.Decimal sign = value.isNumber() ? Conventions.Decimal.POINT : conventions.decimal();
    String text = value.text();
    if (doubtsPoints) {
      NumberReader.requireOneReading(text);
    }
    return new Value.Decimal(NumberReader.read(text, sign), text, value.isNumber());
  }

  /** The number if it is text that was typed just as it is printed; otherwise null. */
  public @Nullable BigDecimal plainNumber(Value value) {
    if (value instanceof Value.Decimal
        || doubtsPoints
        || (conventions.decimal() == Conventions.Decimal.COMMA && !value.isNumber())) {
      return null;
    }
    Value.Utf8 text = value.utf8();
    return NumberReader.plain(text.bytes(), text.from(), text.to());
  }

  /** Throws {@link Unreadable}. */
  public BigDecimal number(Value value) {
    return decimal(value).number();
  }

  /** In milliseconds, rounded down. Throws {@link Unreadable}. */
  public long time(Value value) {
    return times.get().read(value, null);
  }

  /** To the nanosecond, with the zone that stands beside it, if any. Throws {@link Unreadable}. */
  public java.time.Instant exactTime(Value value, @Nullable String zone) {
    TimeColumn column = times.get();
    return java.time.Instant.ofEpochMilli(column.read(value, zone)).plusNanos(column.nanos());
  }

  /** The settings by name, so that a later release can add some. They are stored with records. */
  void write(ByteWriter out) {
    Map<String, String> settings = new TreeMap<>();
    BiConsumer<String, @Nullable Object> put =
        (name, value) -> {
          if (value != null) {
            settings.put(name, value.toString());
          }
        };
    put.accept("f", conventions.timeFormat());
    put.accept("z", conventions.zone().equals(ZoneOffset.UTC) ? null : conventions.zone());
    put.accept("o", conventions.dateOrder());
    put.accept("c", conventions.clockChange());
    put.accept("d", conventions.decimal());
    put.accept("y", conventions.year());
    put.accept("p", doubtsPoints ? "" : null);
    out.count(settings.size());
    settings.forEach((name, value) -> out.text(name).text(value));
  }

  static ValueReader read(ByteReader in) {
    Map<String, String> settings = new HashMap<>();
    for (int left = in.size(); left > 0; left--) {
      settings.put(in.text(), in.text());
    }
    return new ValueReader(
        new Conventions(
            settings.get("f"),
            ZoneId.of(settings.getOrDefault("z", "Z")),
            constant(Conventions.DateOrder.class, settings.get("o")),
            constant(Conventions.ClockChange.class, settings.get("c")),
            constant(Conventions.Decimal.class, settings.get("d")),
            settings.containsKey("y") ? Integer.valueOf(settings.get("y")) : null),
        settings.containsKey("p"));
  }

  private static <E extends Enum<E>> @Nullable E constant(Class<E> type, @Nullable String name) {
    return name == null ? null : Enum.valueOf(type, name);
  }

  /** A reader with its stored form; whichever is missing is worked out when it is first needed. */
  public static final class Stored {
    public static final Stored NONE = new Stored(DEFAULT, new byte[0]);

    /** By the hashes of their bytes, so that the records of each input share a reader. */
    private static final AtomicReferenceArray<Stored> RECENT = new AtomicReferenceArray<>(61);

    private final byte[] bytes;
    private @Nullable ValueReader reader;

    private Stored(@Nullable ValueReader reader, byte[] bytes) {
      this.reader = reader;
      this.bytes = bytes;
    }

    public static Stored of(ValueReader reader) {
      if (reader == DEFAULT) {
        return NONE;
      }
      ByteWriter out = new ByteWriter();
      reader.write(out);
      return new Stored(reader, out.toByteArray());
    }

    public static Stored of(byte[] bytes) {
      if (bytes.length == 0) {
        return NONE;
      }
      int place = Math.floorMod(Arrays.hashCode(bytes), RECENT.length());
      Stored stored = RECENT.get(place);
      if (stored == null || !Arrays.equals(stored.bytes, bytes)) {
        stored = new Stored(null, bytes);
        RECENT.set(place, stored);
      }
      return stored;
    }

    public byte[] bytes() {
      return bytes;
    }

    public ValueReader reader() {
      if (reader == null) {
        reader = read(new ByteReader(bytes));
      }
      return reader;
    }
  }
}
