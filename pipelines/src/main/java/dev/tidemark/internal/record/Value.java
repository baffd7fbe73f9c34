package dev.tidemark.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A field of a record, or a whole one, with the type that its format gives it. */
public sealed interface Value {

  /** As it was typed, or as JSON would spell it. */
  String text();

  /** Whether the format itself marks it as a number, which makes its decimal sign a point. */
  default boolean isNumber() {
    return false;
  }

  default boolean isEmpty() {
    return false;
  }

  /** False for an array and a struct. */
  default boolean isSingle() {
    return true;
  }

  /** Its {@link #text} as bytes. */
  default Utf8 utf8() {
    byte[] bytes = text().getBytes(UTF_8);
    return new Utf8(bytes, 0, bytes.length, isNumber());
  }

  /** Text where it lies. One that a reader gives is valid only until that moves on. */
  final class Utf8 implements Value {
    private byte[] bytes;
    private int from;
    private int to;
    private boolean isNumber;

    public Utf8(byte[] bytes, int from, int to, boolean isNumber) {
      this.bytes = bytes;
      this.from = from;
      this.to = to;
      this.isNumber = isNumber;
    }

    /** For a reader, which reuses it: garbage would push a job's keys out of the cache. */
    public Utf8 moveTo(byte[] newBytes, int newFrom, int newTo, boolean marked) {
      if (bytes != newBytes) {
        bytes = newBytes;
      }
      from = newFrom;
      to = newTo;
      isNumber = marked;
      return this;
    }

    public byte[] bytes() {
      return bytes;
    }

    public int from() {
      return from;
    }

    public int to() {
      return to;
    }

    @Override
    public boolean isNumber() {
      return isNumber;
    }

    @Override
    public String text() {
      return new String(bytes, from, to - from, UTF_8);
    }

    @Override
    public boolean isEmpty() {
      return from == to;
    }

    @Override
    public Utf8 utf8() {
      return this;
    }
  }

  /** Text that has been decoded. */
  record Text(String text, boolean isNumber) implements Value {
    public static final Value EMPTY = new Text("", false);

    @Override
    public boolean isEmpty() {
      return text.isEmpty();
    }
  }

  /**
   * A number that has been read.
   *
   * @param spelling null if it was typed just as it is printed
   */
  record Decimal(BigDecimal number, @Nullable String spelling, boolean isNumber) implements Value {
    @Override
    public String text() {
      return spelling == null ? number.toPlainString() : spelling;
    }
  }

  /**
   * An instant, or with {@code isLocal} what a clock shows, counted as if that were in UTC.
   *
   * @param spelling null if it has never been text
   */
  record Timestamp(long seconds, int nanos, boolean isLocal, @Nullable String spelling)
      implements Value {
    @Override
    public String text() {
      if (spelling != null) {
        return spelling;
      }
      String iso = java.time.Instant.ofEpochSecond(seconds, nanos).toString();
      return isLocal ? iso.substring(0, iso.length() - 1) : iso;
    }
  }

  /** JSON's three words. A null is empty. */
  enum Literal implements Value {
    TRUE,
    FALSE,
    NULL;

    public static Literal of(boolean flag) {
      return flag ? TRUE : FALSE;
    }

    @Override
    public String text() {
      return this == NULL ? "" : Boolean.toString(this == TRUE);
    }

    @Override
    public boolean isEmpty() {
      return this == NULL;
    }
  }

  /** Elements in their order. */
  record Array(List<Value> elements) implements Value {
    @Override
    public String text() {
      return new String(TypedJson.of(this), UTF_8);
    }

    @Override
    public boolean isSingle() {
      return false;
    }
  }

  /** Named members, as many as there are names. */
  record Struct(List<String> names, List<Value> members) implements Value, RecordText {
    @Override
    public String text() {
      return new String(json(), UTF_8);
    }

    @Override
    public boolean isSingle() {
      return false;
    }

    @Override
    public byte[] json() {
      return TypedJson.of(this);
    }

    @Override
    public @Nullable Value field(String name) {
      return NamedField.of(name).in(this);
    }
  }
}
