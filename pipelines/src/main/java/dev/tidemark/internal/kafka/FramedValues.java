package dev.tidemark.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.binary.AvroDatum;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Decodes what a schema registry's serializers write: a zero byte, a schema id of four bytes, and
 * the body. The id may come in a header instead, also as a GUID.
 */
final class FramedValues {
  private static final int HEADER_BYTES = 5;
  private static final ByteBuffer NO_ID = ByteBuffer.allocate(0);
  private static final int MOST_CACHED = 10_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Decodes the body, which starts at an offset, or throws {@link Unreadable}. */
  @FunctionalInterface
  private interface Decoder {
    Frame decode(byte[] value, int offset, long position);
  }

  /** The id of a key's or value's schema, and where the body starts. */
  private record Framing(Object id, int offset) {}

  private final @Nullable Decoder ofFile;
  private final @Nullable SchemaRegistry registry;
  private final Map<List<Object>, Decoder> byId = new HashMap<>();

  FramedValues(Map<String, String> properties) {
    String schema = properties.get(KafkaSettings.SCHEMA);
    ofFile = schema == null ? null : ofFile(schema);
    registry =
        schema == null && properties.containsKey(KafkaSettings.SCHEMA_REGISTRY)
            ? new SchemaRegistry(properties)
            : null;
  }

  private static Decoder ofFile(String schema) {
    try {
      JsonNode tree = JSON.readTree(schema);
      return tree.has("$schema") || tree.path("type").asText().equals("object")
          ? FramedValues::body
          : avro(List.of(schema));
    } catch (IOException | AvroRuntimeException e) {
      throw new BadInput(
          "--schema holds neither an Avro schema nor a JSON Schema: " + e.getMessage(), e);
    }
  }

  private static @Nullable Framing framingOf(
      ConsumerRecord<?, ?> message, String idHeader, byte[] bytes) {
    Header header = message.headers().lastHeader(idHeader);
    ByteBuffer id =
        header == null || header.value() == null ? NO_ID : ByteBuffer.wrap(header.value());
    if (id.capacity() == 1 + 2 * Long.BYTES && id.get(0) == 1) {
      return new Framing(new UUID(id.getLong(1), id.getLong(1 + Long.BYTES)), 0);
    }
    if (id.capacity() == HEADER_BYTES && id.get(0) == 0) {
      return new Framing(id.getInt(1), 0);
    }
    return bytes.length >= HEADER_BYTES && bytes[0] == 0
        ? new Framing(ByteBuffer.wrap(bytes).getInt(1), HEADER_BYTES)
        : null;
  }

  /** Returns a value that is not framed as it is. Throws {@link Unreadable}. */
  Frame value(ConsumerRecord<byte[], byte[]> message) {
    byte[] value = message.value();
    Framing framing = framingOf(message, "__value_schema_id", value);
    if (framing == null) {
      return new Frame(value, message.offset(), null);
    }
    if (ofFile != null) {
      return ofFile.decode(value, framing.offset(), message.offset());
    }
    if (registry != null) {
      return registered(registry, framing.id(), message.topic() + "-value")
          .decode(value, framing.offset(), message.offset());
    }
    if (value.length > framing.offset() && value[framing.offset()] == '{') {
      return body(value, framing.offset(), message.offset());
    }
    throw new Unreadable(
        "the value looks registry-framed, with the schema id "
            + framing.id()
            + "; give --schema-registry or --schema");
  }

  /**
   * A key has a schema of its own, which only a registry knows. A binary number can look framed,
   * too.
   */
  Optional<String> keyText(ConsumerRecord<byte[], byte[]> message) {
    Framing framing = framingOf(message, "__key_schema_id", message.key());
    if (registry == null || framing == null) {
      return Optional.empty();
    }
    try {
      byte[] json =
          registered(registry, framing.id(), message.topic() + "-key")
              .decode(message.key(), framing.offset(), message.offset())
              .bytes();
      JsonNode tree = JSON.readTree(json);
      return Optional.of(tree.isTextual() ? tree.asText() : new String(json, UTF_8));
    } catch (Unreadable | IOException e) {
      return Optional.empty();
    }
  }

  private Decoder registered(SchemaRegistry source, Object id, String subject) {
    if (byId.size() > MOST_CACHED) {
      byId.clear();
    }
    return byId.computeIfAbsent(
        List.of(id, subject),
        unused ->
            source
                .find(id, subject)
                .map(found -> decoder(id, found))
                .orElseGet(() -> rejecting("the schema registry has no schema with the id " + id)));
  }

  private static Decoder decoder(Object id, SchemaRegistry.Registered schema) {
    try {
      return switch (schema.type()) {
        case "AVRO" -> avro(schema.texts());
        case "JSON" -> FramedValues::body;
        default ->
            rejecting(
                "the schema " + id + " is " + schema.type() + ", and only Avro and JSON are read");
      };
    } catch (AvroRuntimeException e) {
      return rejecting("the schema " + id + " is not valid Avro");
    }
  }

  /** Each schema may name types of those before it, and the last is the value's. */
  private static Decoder avro(List<String> texts) {
    // A registry takes names that Avro's rules do not, such as those with a hyphen.
    Schema.Parser parser =
        new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
    try {
      texts.subList(0, texts.size() - 1).forEach(parser::parse);
      Schema schema = parser.parse(texts.get(texts.size() - 1));
      return (value, offset, position) -> AvroDatum.only(schema, value, offset, position);
    } catch (NullPointerException e) {
      // How Avro 1.12.0 reports a name that no schema defines.
      throw new AvroRuntimeException("it names a type that is not defined", e);
    }
  }

  private static Decoder rejecting(String reason) {
    return (value, offset, position) -> {
      throw new Unreadable(reason);
    };
  }

  private static Frame body(byte[] value, int offset, long position) {
    return new Frame(Arrays.copyOfRange(value, offset, value.length), position, null);
  }
}
