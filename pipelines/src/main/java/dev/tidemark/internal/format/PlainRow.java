package dev.tidemark.internal.format;

import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.RecordText;

/**
 * A delimited row of at least a word, with just the cells of its layout, in which nothing is quoted
 * or padded and JSON need escape nothing. It can travel as it was typed.
 */
@SuppressWarnings("ArrayRecordComponent") // Records are compared by their JSON.
public record PlainRow(JsonLayout layout, byte[] row) implements RecordText {
  @Override
  public byte[] json() {
    ByteWriter json = new ByteWriter(layout.sizeOfJson(row) + Long.BYTES);
    layout.writeJson(row, json);
    return json.toByteArray();
  }

  @Override
  public void writeJson(ByteWriter out) {
    layout.writeJson(row, out.count(layout.sizeOfJson(row)));
  }
}
