package dev.tidemark.internal.format.binary;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.compression.ReadFailure;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.io.function.Uncheck;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.MessageColumnIO;
import org.apache.parquet.io.RecordReader;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file. Columns that the job does not read are decoded only on demand. */
final class RowGroupFramer extends BatchFramer {
  private final SeekableByteChannel file;
  private final @Nullable List<String> wanted;
  private final long firstRecord;
  private final Deque<RowGroup> groups = new ArrayDeque<>();
  private @Nullable FileMetaData footer;
  private @Nullable RowGroup group;
  private long firstOfGroup;
  private @Nullable Columns chosen;
  private @Nullable Columns all;

  /** It starts at the row group that has this record. */
  RowGroupFramer(SeekableByteChannel file, @Nullable List<String> wanted, long firstRecord) {
    super("Parquet file", "row group");
    this.file = file;
    this.wanted = wanted;
    this.firstRecord = firstRecord;
  }

  @Override
  void open() throws IOException {
    footer = ParquetFormat.footer(file);
    chosen = new Columns(footer, wanted);
    groups.addAll(footer.getRow_groups());
    while (!groups.isEmpty() && line() + rowsOf(groups.element()) <= firstRecord) {
      pass(rowsOf(groups.remove()));
    }
  }

  private static long rowsOf(RowGroup group) {
    return Math.max(0, group.getNum_rows());
  }

  @Override
  long nextBatch() {
    group = groups.poll();
    firstOfGroup = line();
    return group == null ? END : rowsOf(group);
  }

  @Override
  Frame nextRecord(long position) {
    ParquetRows read = requireNonNull(chosen).moveTo(position);
    try {
      Value.Struct row = read.row();
      return Frame.of(
          wanted == null ? () -> row : new PartOfRow(row, position), read.size(), position);
    } catch (Unreadable e) {
      return Frame.lost(position, e);
    }
  }

  @Override
  public long offset() {
    return line() - 1;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private final class PartOfRow implements Frame.Typed {
    private final Value.Struct fields;
    private final long position;

    PartOfRow(Value.Struct fields, long position) {
      this.fields = fields;
      this.position = position;
    }

    @Override
    public Value.Struct fields() {
      return fields;
    }

    @Override
    public Value.Struct whole() {
      try {
        all = all == null ? new Columns(requireNonNull(footer), null) : all;
        return all.moveTo(position).row();
      } catch (RuntimeException e) {
        Uncheck.run(() -> ReadFailure.rethrowFrom(e));
        throw new Unreadable(reason(e));
      }
    }
  }

  /** Reads some columns of the current row group, forwards only. */
  private final class Columns {
    private final ParquetRows rows;
    private final MessageColumnIO layout;
    private @Nullable RecordReader<ParquetRows> reader;
    private @Nullable RuntimeException damage;
    private long first;
    private long next;

    Columns(FileMetaData footer, @Nullable List<String> paths) {
      rows = new ParquetRows(footer.getSchema(), paths);
      layout = new ColumnIOFactory(footer.getCreated_by()).getColumnIO(rows.schema());
    }

    ParquetRows moveTo(long position) {
      if (first != firstOfGroup) {
        first = firstOfGroup;
        next = first;
        reader = null;
        damage = null;
      }
      if (damage != null) {
        throw damage;
      }
      try {
        reader =
            reader == null ? layout.getRecordReader(pages(requireNonNull(group)), rows) : reader;
        for (; next <= position; next++) {
          reader.read();
        }
        return rows;
      } catch (RuntimeException e) {
        damage = e;
        throw e;
      }
    }
  }

  private PageReadStore pages(RowGroup its) {
    Map<List<String>, ColumnMetaData> columns = new HashMap<>();
    AtomicLong openBytes = new AtomicLong();
    its.getColumns()
        .forEach(
            chunk -> columns.put(chunk.getMeta_data().getPath_in_schema(), chunk.getMeta_data()));
    return new PageReadStore() {
      @Override
      public PageReader getPageReader(ColumnDescriptor column) {
        return new ParquetPages(
            file, requireNonNull(columns.get(List.of(column.getPath()))), openBytes);
      }

      @Override
      public long getRowCount() {
        return its.getNum_rows();
      }
    };
  }
}
