package dev.tidemark.internal.lake;

import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.sink.ColumnType;
import dev.tidemark.internal.sink.Columns;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of one file while they gather: in memory, and in a local file beyond that. */
final class StagedRows implements Closeable {
  private final String header;
  private final Map<String, ColumnType> noted = new HashMap<>();
  private ByteWriter recent = new ByteWriter();
  private @Nullable Path spilled;
  private long size;

  /** Only CSV has a header. */
  StagedRows(String header) {
    this.header = header;
  }

  String header() {
    return header;
  }

  Columns columns() {
    return new Columns(noted, false);
  }

  long size() {
    return size;
  }

  void add(byte[] row, Columns columns) {
    recent.write(row);
    size += row.length;
    if (!noted.equals(columns.types())) {
      columns.types().forEach((name, type) -> noted.merge(name, type, ColumnType::with));
    }
  }

  void spill() throws IOException {
    spilled = spilled == null ? Files.createTempFile("tidemark-rows", null) : spilled;
    Files.write(spilled, recent.finish(), StandardOpenOption.APPEND);
    recent = new ByteWriter();
  }

  InputStream open() throws IOException {
    InputStream inMemory = new ByteArrayInputStream(recent.toByteArray());
    return spilled == null
        ? inMemory
        : new SequenceInputStream(Files.newInputStream(spilled), inMemory);
  }

  void copyTo(OutputStream out) throws IOException {
    try (InputStream in = open()) {
      in.transferTo(out);
    }
  }

  @Override
  public void close() throws IOException {
    if (spilled != null) {
      Files.deleteIfExists(spilled);
    }
  }
}
