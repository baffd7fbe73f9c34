package dev.tidemark.internal.format;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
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

  private final TimeReader times;

  private ValueReader(Conventions conventions, boolean doubtsPoints) {
    this.conventions = conventions;
    this.doubtsPoints = doubtsPoints;
    times = new TimeReader(conventions);
  }

  static ValueReader of(Dialect dialect) {
    boolean doubtsPoints =
        dialect.conventions().decimal() == null && dialect.format().suggestsDecimalComma();
    return !doubtsPoints && dialect.conventions().equals(Conventions.DETECT)
        ? DEFAULT
        : new ValueReader(dialect.conventions(), doubtsPoints);
  }

  ValueReader withYear(int year) {
    return new ValueReader(conventions.withYear(year), doubtsPoints);
  }

  /** Throws {@link Unreadable}. */
  public BigDecimal number(String text, boolean markedAsNumber) {
    if (doubtsPoints) {
      NumberReader.requireOneReading(text);
    }
    return NumberReader.read(
        text, markedAsNumber ? Conventions.Decimal.POINT : conventions.decimal());
  }

  /** A shortcut to {@link #number} for one that is typed just as it is printed; otherwise null. */
  @Nullable BigDecimal plainNumber(byte[] text, int from, int to) {
    return doubtsPoints || conventions.decimal() == Conventions.Decimal.COMMA
        ? null
        : NumberReader.plain(text, from, to);
  }

  /** Throws {@link Unreadable}. */
  public long time(String text) {
    return times.read(text);
  }

  java.time.Instant exactTime(String text, @Nullable String zone) {
    return times.exact(text, zone);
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
  static final class Stored {
    static final Stored NONE = new Stored(DEFAULT, new byte[0]);

    /** By the hashes of their bytes, so that the records of each input share a reader. */
    private static final AtomicReferenceArray<Stored> RECENT = new AtomicReferenceArray<>(61);

    private final byte[] bytes;
    private @Nullable ValueReader reader;

    private Stored(@Nullable ValueReader reader, byte[] bytes) {
      this.reader = reader;
      this.bytes = bytes;
    }

    static Stored of(ValueReader reader) {
      if (reader == DEFAULT) {
        return NONE;
      }
      ByteWriter out = new ByteWriter();
      reader.write(out);
      return new Stored(reader, out.toByteArray());
    }

    static Stored of(byte[] bytes) {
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

    byte[] bytes() {
      return bytes;
    }

    ValueReader reader() {
      if (reader == null) {
        reader = read(new ByteReader(bytes));
      }
      return reader;
    }
  }
}
