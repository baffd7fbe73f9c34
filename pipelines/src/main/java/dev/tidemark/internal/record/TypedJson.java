package dev.tidemark.internal.record;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.tidemark.internal.codec.ByteWriter;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Writes a decoded record as JSON, in spellings that our own readers take. */
public final class TypedJson {
  private TypedJson() {}

  public static byte[] of(Value node) {
    ByteWriter bytes = new ByteWriter(256);
    try (JsonGenerator out = Json.OUTPUT.createGenerator(bytes)) {
      write(node, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static void write(Value node, JsonGenerator out) throws IOException {
    if (node instanceof Value.Struct struct) {
      out.writeStartObject();
      for (int i = 0; i < struct.names().size(); i++) {
        out.writeFieldName(struct.names().get(i));
        write(struct.members().get(i), out);
      }
      out.writeEndObject();
    } else if (node instanceof Value.Array array) {
      out.writeStartArray();
      for (Value element : array.elements()) {
        write(element, out);
      }
      out.writeEndArray();
    } else if (node == Value.Literal.NULL) {
      out.writeNull();
    } else if (node instanceof Value.Literal) {
      out.writeBoolean(node == Value.Literal.TRUE);
    } else if (node.isNumber()) {
      out.writeNumber(node.text());
    } else {
      out.writeString(node.text());
    }
  }
}
