package dev.tidemark.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.DecimalCoder;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.beam.sdk.annotations.Internal;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** One input record: the fields that were chosen from it, and the whole of it as JSON. */
public final class Event {
  private final String key;
  private final long time;
  private final long arrivalWatermark;
  private final @Nullable String text;
  private final @Nullable BigDecimal number;
  private final boolean start;
  private final Supplier<byte[]> json;

  /**
   * Not part of the supported API.
   *
   * @hidden
   */
  @Internal
  public Event(
      String key,
      long time,
      long arrivalWatermark,
      @Nullable String text,
      @Nullable BigDecimal number,
      boolean start,
      Supplier<byte[]> json) {
    this.key = key;
    this.time = time;
    this.arrivalWatermark = arrivalWatermark;
    this.text = text;
    this.number = number;
    this.start = start;
    this.json = json;
  }

  public static Coder<Event> coder() {
    return new EventCoder();
  }

  public String key() {
    return key;
  }

  public Instant time() {
    return Instant.ofEpochMilli(time);
  }

  /** The watermark of the record's own partition when it arrived. */
  public Instant arrivalWatermark() {
    return Instant.ofEpochMilli(arrivalWatermark);
  }

  /** The value field as it was typed; there must be one. */
  public String text() {
    return requireNonNull(text, "no value field was chosen");
  }

  /** The value field as an exact number; there must be one. */
  public BigDecimal number() {
    return requireNonNull(number, "no numeric value field was chosen");
  }

  /** False only for the END of a ride. */
  public boolean isStart() {
    return start;
  }

  /** The whole record as a JSON object. The cells of delimited text are strings. */
  public String json() {
    return new String(json.get(), UTF_8);
  }

  /**
   * Not part of the supported API: {@link #json} as bytes, which must not be changed.
   *
   * @hidden
   */
  @Internal
  public byte[] jsonBytes() {
    return json.get();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Event event
        && key.equals(event.key)
        && time == event.time
        && arrivalWatermark == event.arrivalWatermark
        && Objects.equals(text, event.text)
        && Objects.equals(number, event.number)
        && start == event.start
        && Arrays.equals(jsonBytes(), event.jsonBytes());
  }

  @Override
  public int hashCode() {
    return key.hashCode() * 31 + Long.hashCode(time);
  }

  @Override
  public String toString() {
    return json();
  }

  /** The record comes first, so that a tie in time is broken by content and not by arrival. */
  private static final class EventCoder extends AtomicCoder<Event> {
    private static final long serialVersionUID = 1;
    private static final int START = 1;
    private static final int TEXT = 2;
    private static final int NUMBER = 4;
    private static final Coder<byte[]> BYTES = ByteArrayCoder.of();
    private static final Coder<String> STRINGS = StringUtf8Coder.of();
    private static final Coder<Long> LONGS = VarLongCoder.of();

    @Override
    public void encode(Event event, OutputStream out) throws IOException {
      BYTES.encode(event.jsonBytes(), out);
      STRINGS.encode(event.key, out);
      LONGS.encode(event.time, out);
      LONGS.encode(event.arrivalWatermark, out);
      out.write(
          (event.start ? START : 0)
              | (event.text == null ? 0 : TEXT)
              | (event.number == null ? 0 : NUMBER));
      if (event.text != null) {
        STRINGS.encode(event.text, out);
      }
      if (event.number != null) {
        DecimalCoder.INSTANCE.encode(event.number, out);
      }
    }

    @Override
    public Event decode(InputStream in) throws IOException {
      byte[] json = BYTES.decode(in);
      String key = STRINGS.decode(in);
      long time = LONGS.decode(in);
      long watermark = LONGS.decode(in);
      int has = in.read();
      return new Event(
          key,
          time,
          watermark,
          (has & TEXT) == 0 ? null : STRINGS.decode(in),
          (has & NUMBER) == 0 ? null : DecimalCoder.INSTANCE.decode(in),
          (has & START) != 0,
          () -> json);
    }
  }
}
