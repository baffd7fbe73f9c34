package dev.tidemark.internal.format.binary;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.format.Cut;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.compression.Compression;
import dev.tidemark.internal.format.compression.ReadFailure;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/**
 * Parquet files. The library decodes the values and assembles the rows; its file reader is not
 * used, because that needs Hadoop.
 *
 * @param wanted the paths that the job reads, or null if it needs whole records
 */
public record ParquetFormat(Location path, @Nullable List<String> wanted) implements BinaryFormat {
  public static final String ENCRYPTED = "the Parquet file is encrypted; decrypt it first";

  public static final String MAGIC = "PAR1";
  private static final int TAIL_BYTES = 8;

  public static @Nullable Dialect recognise(Head head) {
    if (!head.text().startsWith(MAGIC)) {
      return null;
    }
    if (head.file == null) {
      throw new BadInput(
          "Parquet is read only from a file of its own, not from a stream, an archive or a compressed file");
    }
    return head.in(
        new ParquetFormat(head.file, head.selection.only() ? head.selection.paths() : null));
  }

  @Override
  public Framer framer(InputStream in, long offset, long line, @Nullable String comment)
      throws IOException {
    RowGroupFramer framer = new RowGroupFramer(path.channel(), wanted, line);
    try {
      if (line > 1) {
        framer.ensureOpen();
      }
    } catch (IOException | RuntimeException e) {
      // Its first frame reports what is wrong with the file.
    }
    return framer;
  }

  /** It reads the file itself, and starts at the row group that has the record. */
  @Override
  public Framer framerAt(InputStream in, Cut cut, @Nullable String comment) throws IOException {
    return framer(in, cut.offset(), cut.line(), comment);
  }

  @Override
  public boolean canStartAnywhere() {
    return true;
  }

  /** Whole row groups, by their size before compression. */
  @Override
  public List<Cut> ownCuts(long partBytes) throws IOException {
    List<Cut> cuts = new ArrayList<>(List.of(new Cut(0, 1)));
    try (SeekableByteChannel file = path.channel()) {
      long rows = 0;
      long bytes = 0;
      for (RowGroup group : footer(file).getRow_groups()) {
        if (bytes >= partBytes && group.getNum_rows() > 0 && rows > 0) {
          cuts.add(new Cut(rows, rows + 1));
          bytes = 0;
        }
        rows += Math.max(0, group.getNum_rows());
        bytes += group.getTotal_byte_size();
      }
    } catch (IOException | RuntimeException e) {
      // The framer meets the same damage, and reports it.
      ReadFailure.rethrowFrom(e);
    }
    return cuts;
  }

  static FileMetaData footer(SeekableByteChannel file) throws IOException {
    long end = ReadFailure.marking(() -> file.size()) - TAIL_BYTES;
    byte[] tail = ParquetPages.streamAt(file, end).readNBytes(TAIL_BYTES);
    if (!new String(tail, Integer.BYTES, MAGIC.length(), UTF_8).equals(MAGIC)) {
      throw new IOException("no footer");
    }
    int length =
        Compression.blockLength(ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt());
    FileMetaData footer =
        Util.readFileMetaData(
            new ByteArrayInputStream(ParquetPages.streamAt(file, end - length).readNBytes(length)));
    if (footer.isSetEncryption_algorithm()) {
      throw new Unreadable(ENCRYPTED);
    }
    return footer;
  }
}
