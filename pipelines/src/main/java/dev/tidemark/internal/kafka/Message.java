package dev.tidemark.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.internal.sink.OutputName;
import dev.tidemark.internal.time.Times;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One line of output on its way to a topic, keyed by its first field. */
final class Message {
  final OutputName output;
  final byte[] key;
  final byte[] value;

  /** Its place in event time; {@link Times#START} if it has none. */
  final long time;

  Message(OutputName output, byte[] key, byte[] value, long time) {
    this.output = output;
    this.key = key;
    this.value = value;
    this.time = time;
  }

  static List<Message> in(Chunk chunk) {
    List<Message> messages = new ArrayList<>();
    byte[] lines = chunk.bytes();
    int start = 0;
    for (int at = 0; at < lines.length; at++) {
      if (lines[at] == '\n') {
        byte[] line = Arrays.copyOfRange(lines, start, at);
        messages.add(
            new Message(chunk.outputName(), firstValue(line), line, chunk.timeOf(messages.size())));
        start = at + 1;
      }
    }
    return messages;
  }

  static Chunk chunkOf(OutputName output, List<Message> messages, Counts counts) {
    ByteWriter lines = new ByteWriter();
    for (Message message : messages) {
      lines.write(message.value, 0, message.value.length);
      lines.write('\n');
    }
    return new Chunk(
        output,
        lines.toByteArray(),
        counts,
        messages.stream().mapToLong(message -> message.time).toArray());
  }

  private static byte[] firstValue(byte[] line) {
    try (JsonParser parser = Json.FACTORY.createParser(line)) {
      parser.nextToken();
      parser.nextValue();
      return parser.getText().getBytes(UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Message at(long newTime) {
    return new Message(output, key, value, newTime);
  }

  boolean hasKeyOf(Message other) {
    return output.equals(other.output) && Arrays.equals(key, other.key);
  }

  void write(DataOutputStream out) throws IOException {
    out.writeUTF(output.label());
    out.writeInt(key.length);
    out.write(key);
    out.writeInt(value.length);
    out.write(value);
    out.writeLong(time);
  }

  static Message read(DataInputStream in) throws IOException {
    return new Message(
        OutputName.of(in.readUTF()),
        in.readNBytes(in.readInt()),
        in.readNBytes(in.readInt()),
        in.readLong());
  }
}
