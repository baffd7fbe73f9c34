package dev.tidemark.internal.lake;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.sink.Columns;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnOrder;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TypeDefinedOrder;
import org.apache.parquet.format.Util;

/**
 * Writes rows as a Parquet file with flat, optional columns. The library's file writer needs
 * Hadoop, so only its encoders and its footer are used.
 */
final class ParquetWriter {
  private static final byte[] MAGIC = "PAR1".getBytes(UTF_8);
  private static final int ROW_GROUP_CHARACTERS = 32 << 20;

  private final Map<String, ParquetColumn> columns = new LinkedHashMap<>();
  private final List<RowGroup> groups = new ArrayList<>();
  private final CountingOutputStream out;
  private int rowsInGroup;
  private long characters;

  private interface RowTaker {
    void take(List<Json.Member> row) throws IOException;
  }

  private ParquetWriter(OutputStream file) {
    out = new CountingOutputStream(new BufferedOutputStream(file));
  }

  /** The rows are read twice, first for the types of their columns. */
  static void write(StagedRows rows, OutputStream file) throws IOException {
    ParquetWriter writer = new ParquetWriter(file);
    Columns noted = rows.columns();
    forEach(
        rows,
        row ->
            row.forEach(
                field ->
                    writer
                        .columns
                        .computeIfAbsent(field.name(), ParquetColumn::new)
                        .allow(field, noted.typeOf(field))));
    if (writer.columns.isEmpty()) {
      // Rows cannot be counted without a column.
      writer.columns.put("value", new ParquetColumn("value"));
    }
    writer.out.write(MAGIC);
    forEach(rows, writer::add);
    writer.endRowGroup();
    writer.writeFooter();
  }

  private static void forEach(StagedRows rows, RowTaker taker) throws IOException {
    try (BufferedReader lines = new BufferedReader(new InputStreamReader(rows.open(), UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        taker.take(Json.members(line));
      }
    }
  }

  private void add(List<Json.Member> row) throws IOException {
    Map<String, Json.Member> byName = new HashMap<>();
    for (Json.Member field : row) {
      byName.put(field.name(), field);
      characters += field.text().length() + Long.BYTES;
    }
    for (Map.Entry<String, ParquetColumn> column : columns.entrySet()) {
      column.getValue().add(byName.get(column.getKey()));
    }
    rowsInGroup++;
    if (characters >= ROW_GROUP_CHARACTERS) {
      endRowGroup();
    }
  }

  private void endRowGroup() throws IOException {
    if (rowsInGroup == 0) {
      return;
    }
    List<ColumnChunk> chunks = new ArrayList<>();
    for (ParquetColumn column : columns.values()) {
      chunks.add(column.writeChunk(out, out.getByteCount()));
    }
    groups.add(
        new RowGroup(
            chunks,
            chunks.stream()
                .mapToLong(chunk -> chunk.getMeta_data().getTotal_uncompressed_size())
                .sum(),
            rowsInGroup));
    rowsInGroup = 0;
    characters = 0;
  }

  private void writeFooter() throws IOException {
    List<SchemaElement> schema =
        new ArrayList<>(List.of(new SchemaElement("row").setNum_children(columns.size())));
    columns.values().forEach(column -> schema.add(column.schema()));
    FileMetaData footer =
        new FileMetaData(1, schema, groups.stream().mapToLong(RowGroup::getNum_rows).sum(), groups)
            .setCreated_by("tidemark")
            .setColumn_orders(
                Collections.nCopies(
                    columns.size(), ColumnOrder.TYPE_ORDER(new TypeDefinedOrder())));
    long start = out.getByteCount();
    Util.writeFileMetaData(footer, out);
    out.write(
        ByteBuffer.allocate(Integer.BYTES)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt((int) (out.getByteCount() - start))
            .array());
    out.write(MAGIC);
    out.flush();
  }
}
