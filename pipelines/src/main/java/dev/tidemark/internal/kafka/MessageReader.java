package dev.tidemark.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.detect.DetectedFormat;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.format.parse.Parser;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.source.RecordStamper;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Reads the messages of a topic: their values, registry-framed or not, and their keys, timestamps
 * and headers.
 */
final class MessageReader implements Parser {

  private static final String BASE64 = "base64:";

  /**
   * Even when escaped, this much fits in a topic with the default limit; the offset leads to the
   * rest.
   */
  private static final int LONGEST_TEXT = 128 << 10;

  private static final int LONGEST_BINARY = 512 << 10;

  private final InputSpec spec;
  private final Charset charset;
  private final Parser values;
  private final FramedValues framed;
  private @Nullable ConsumerRecord<byte[], byte[]> current;

  MessageReader(InputSpec spec, Map<String, String> properties) {
    this.spec = spec;
    charset = spec.format().encoding() == null ? UTF_8 : Charset.forName(spec.format().encoding());
    values = new MessageParser(spec.format(), spec.selection(), MessageParts::isPart);
    framed = new FramedValues(properties);
  }

  RecordStamper stamper(TopicPartition id, long watermark) {
    return RecordStamper.ofStream(
        new RecordStamper.Origin(PartitionCursor.nameOf(id), "offset"), this, spec, watermark);
  }

  /** Moves to a message, whose frame must be parsed before the next is asked for. */
  Frame frame(ConsumerRecord<byte[], byte[]> message) {
    current = message;
    return message.value() == null
        ? new Frame(new byte[0], message.offset(), "the message is a tombstone: it has no value")
        : new Frame(message.value(), message.offset(), null);
  }

  @Override
  public @Nullable Parsed parse(Frame frame, long arrivalWatermark, long now) {
    return values.parse(
        frame.problem() == null ? decoded(requireNonNull(current)) : frame, arrivalWatermark, now);
  }

  /** Throws {@link BadInput} if these messages show that a selected field does not exist. */
  void checkFields(List<ConsumerRecord<byte[], byte[]>> sample) {
    List<Frame> frames = new ArrayList<>();
    for (ConsumerRecord<byte[], byte[]> message : sample) {
      try {
        if (message.value() != null) {
          frames.add(decoded(message));
        }
      } catch (Unreadable e) {
        // The job will reject it, and it says nothing about the fields.
      }
    }
    DetectedFormat.checkMessages(frames, spec.format(), spec.selection(), MessageParts::isPart);
  }

  private Frame decoded(ConsumerRecord<byte[], byte[]> message) {
    // In UTF-16, a text can start with a zero byte too.
    Frame value =
        charset.equals(UTF_8)
            ? framed.value(message)
            : new Frame(message.value(), message.offset(), null);
    return value.withAttributes(new MessageParts(message, framed));
  }

  @Override
  public String raw(Frame frame) {
    byte[] bytes = frame.bytes();
    if (isText(bytes, charset)) {
      return new String(bytes, 0, Math.min(bytes.length, LONGEST_TEXT), charset);
    }
    return base64(Arrays.copyOf(bytes, Math.min(bytes.length, LONGEST_BINARY)));
  }

  static boolean isText(byte[] bytes, Charset charset) {
    String text = new String(bytes, charset);
    return Arrays.equals(text.getBytes(charset), bytes) && !text.startsWith(BASE64);
  }

  static String base64(byte[] bytes) {
    return BASE64 + Base64.getEncoder().encodeToString(bytes);
  }
}
