package dev.tidemark.internal.format.binary;

import dev.tidemark.internal.format.compression.Compression;
import dev.tidemark.internal.format.compression.ReadFailure;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32;
import net.jpountz.lz4.LZ4Factory;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** The pages of one column in one row group, read and decompressed one at a time. */
final class ParquetPages implements PageReader {
  private final ColumnMetaData column;
  private final InputStream in;

  /** Shared by the columns of a row group. */
  private final AtomicLong openBytes;

  private @Nullable PageHeader peeked;
  private long ownBytes;
  private long values;

  ParquetPages(SeekableByteChannel file, ColumnMetaData column, AtomicLong openBytes) {
    this.column = column;
    this.openBytes = openBytes;
    long dictionary = column.getDictionary_page_offset();
    long data = column.getData_page_offset();
    in = streamAt(file, dictionary > 0 && (dictionary < data || data == 0) ? dictionary : data);
  }

  /** A stream with a position of its own. */
  static InputStream streamAt(SeekableByteChannel file, long start) {
    return new BufferedInputStream(
        new InputStream() {
          private long position = start;

          @Override
          public int read() {
            throw new UnsupportedOperationException("the buffer reads in blocks");
          }

          @Override
          public int read(byte[] into, int from, int length) throws IOException {
            int count =
                ReadFailure.marking(
                    () -> file.position(position).read(ByteBuffer.wrap(into, from, length)));
            position += Math.max(0, count);
            return count;
          }
        },
        1 << 10);
  }

  @Override
  public long getTotalValueCount() {
    return column.getNum_values();
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    try {
      PageHeader page = Util.readPageHeader(in);
      if (!page.isSetDictionary_page_header()) {
        peeked = page;
        return null;
      }
      DictionaryPageHeader header = page.getDictionary_page_header();
      byte[] bytes = decompress(body(page), page.getUncompressed_page_size());
      // The dictionary stays open while the other pages come and go.
      ownBytes = 0;
      if (header.getNum_values() > bytes.length) {
        throw new IOException("more values than bytes");
      }
      return new DictionaryPage(
          BytesInput.from(bytes), header.getNum_values(), encoding(header.getEncoding()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public @Nullable DataPage readPage() {
    try {
      while (values < column.getNum_values()) {
        PageHeader page = peeked == null ? Util.readPageHeader(in) : peeked;
        peeked = null;
        byte[] body = body(page);
        if (page.isSetData_page_header()) {
          return firstVersion(page, body);
        }
        if (page.isSetData_page_header_v2()) {
          return secondVersion(page, body);
        }
      }
      return null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private DataPage firstVersion(PageHeader page, byte[] body) throws IOException {
    DataPageHeader header = page.getData_page_header();
    values += header.getNum_values();
    byte[] bytes = decompress(body, page.getUncompressed_page_size());
    return new DataPageV1(
        BytesInput.from(bytes),
        header.getNum_values(),
        bytes.length,
        null,
        encoding(header.getRepetition_level_encoding()),
        encoding(header.getDefinition_level_encoding()),
        encoding(header.getEncoding()));
  }

  private DataPage secondVersion(PageHeader page, byte[] body) throws IOException {
    DataPageHeaderV2 header = page.getData_page_header_v2();
    values += header.getNum_values();
    int repetitions = header.getRepetition_levels_byte_length();
    int levels = repetitions + header.getDefinition_levels_byte_length();
    byte[] data = Arrays.copyOfRange(body, levels, body.length);
    return DataPageV2.uncompressed(
        header.getNum_rows(),
        header.getNum_nulls(),
        header.getNum_values(),
        BytesInput.from(body, 0, repetitions),
        BytesInput.from(body, repetitions, levels - repetitions),
        encoding(header.getEncoding()),
        BytesInput.from(
            header.isIs_compressed() && data.length > 0
                ? decompress(data, page.getUncompressed_page_size() - levels)
                : data),
        null);
  }

  private static Encoding encoding(Enum<?> stored) {
    return Encoding.valueOf(stored.name());
  }

  private byte[] body(PageHeader page) throws IOException {
    long size = Compression.blockLength(page.getUncompressed_page_size());
    if (openBytes.addAndGet(size - ownBytes) > Limits.OPEN_PAGE_BYTES) {
      throw new Unreadable("the pages of all columns together are larger than the limit of 1 GiB");
    }
    ownBytes = size;
    byte[] body = in.readNBytes(Compression.blockLength(page.getCompressed_page_size()));
    if (body.length < page.getCompressed_page_size()) {
      throw new EOFException();
    }
    if (page.isSetCrc()) {
      CRC32 sum = new CRC32();
      sum.update(body);
      if ((int) sum.getValue() != page.getCrc()) {
        throw new IOException("wrong checksum");
      }
    }
    return body;
  }

  private byte[] decompress(byte[] packed, int size) throws IOException {
    byte[] bytes =
        switch (column.getCodec()) {
          case UNCOMPRESSED -> packed;
          case SNAPPY -> Compression.unsnap(packed);
          case GZIP ->
              Compression.readBlock(Compression.GZIP.decompress(new ByteArrayInputStream(packed)));
          case ZSTD ->
              Compression.readBlock(Compression.ZSTD.decompress(new ByteArrayInputStream(packed)));
          case LZ4_RAW -> LZ4Factory.safeInstance().safeDecompressor().decompress(packed, size);
          default ->
              throw Unreadable.concerningFile(
                  "the Parquet codec "
                      + column.getCodec()
                      + " is not read; use Snappy, gzip, zstd or LZ4_RAW");
        };
    if (bytes.length != size) {
      throw new IOException("wrong page size");
    }
    return bytes;
  }
}
