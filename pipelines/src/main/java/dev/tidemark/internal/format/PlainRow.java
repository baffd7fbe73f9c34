package dev.tidemark.internal.format;

import dev.tidemark.internal.codec.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * A delimited row of at least a word, with just the cells of its layout, in which nothing is quoted
 * or padded and JSON need escape nothing.
 *
 * @param input finds fields without the JSON, for as long as the row is with its reader
 */
@SuppressWarnings("ArrayRecordComponent") // Records are compared by their JSON.
record PlainRow(JsonLayout layout, byte[] row, @Nullable DelimitedRows input)
    implements RecordText {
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

  @Override
  public @Nullable Value field(String name) {
    Value cell = input == null ? null : input.cell(name, row, input.format());
    return cell == null ? RecordText.super.field(name) : cell;
  }
}
