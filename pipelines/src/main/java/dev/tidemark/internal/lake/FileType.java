package dev.tidemark.internal.lake;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Locale;

/** How the rows of a file are written. */
public enum FileType {
  JSONL {
    @Override
    void write(StagedRows rows, OutputStream out) throws IOException {
      rows.copyTo(out);
    }
  },

  CSV {
    @Override
    void write(StagedRows rows, OutputStream out) throws IOException {
      out.write(rows.header().getBytes(UTF_8));
      rows.copyTo(out);
    }
  },

  PARQUET {
    @Override
    void write(StagedRows rows, OutputStream out) throws IOException {
      ParquetWriter.write(rows, out);
    }
  };

  abstract void write(StagedRows rows, OutputStream out) throws IOException;

  String extension() {
    return name().toLowerCase(Locale.ROOT);
  }
}
