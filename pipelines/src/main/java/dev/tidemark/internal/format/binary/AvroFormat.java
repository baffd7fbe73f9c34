package dev.tidemark.internal.format.binary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.compression.Compression;
import dev.tidemark.internal.format.compression.ReadFailure;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Avro's container files. Avro's own reader is not used for the blocks, because it takes a cut-off
 * one for the end and has no limit on their size.
 */
public record AvroFormat() implements BinaryFormat {
  public static final String MAGIC = "Obj\1";
  private static final int SYNC_BYTES = 16;

  public static @Nullable Dialect recognise(Head head) {
    return head.text().startsWith(MAGIC) ? head.in(new AvroFormat()) : null;
  }

  @Override
  public Framer framer(InputStream in, long offset, long line, @Nullable String comment) {
    return new BlockFramer(new BufferedInputStream(ReadFailure.marking(in)));
  }

  private static final class BlockFramer extends BatchFramer {
    private final InputStream in;
    private final BinaryDecoder decoder;
    private @Nullable Schema schema;
    private String codec = "null";
    private byte[] sync = {};
    private AvroDatum block = new AvroDatum(new byte[0], 0);
    private byte[] packed = {};
    private boolean fresh;

    BlockFramer(InputStream in) {
      super("Avro file", "block");
      this.in = in;
      decoder = DecoderFactory.get().directBinaryDecoder(in, null);
    }

    @Override
    void open() throws IOException {
      in.skipNBytes(MAGIC.length());
      for (long left = decoder.readMapStart();
          left > 0;
          left = left > 1 ? left - 1 : decoder.mapNext()) {
        String name = new String(take(decoder.readLong()), UTF_8);
        String value = new String(take(decoder.readLong()), UTF_8);
        if (name.equals("avro.schema")) {
          schema =
              new Schema.Parser(NameValidator.NO_VALIDATION)
                  .setValidateDefaults(false)
                  .parse(value);
        } else if (name.equals("avro.codec")) {
          codec = value;
        }
      }
      sync = take(SYNC_BYTES);
    }

    @Override
    long nextBatch() throws IOException {
      in.mark(1);
      if (in.read() < 0) {
        return END;
      }
      in.reset();
      long count = decoder.readLong();
      packed = take(decoder.readLong());
      if (count < 0 || count > Limits.BLOCK_BYTES || !Arrays.equals(sync, take(SYNC_BYTES))) {
        throw new IOException("no sync marker");
      }
      fresh = true;
      return count;
    }

    @Override
    Frame nextRecord(long position) throws IOException {
      if (fresh) {
        fresh = false;
        block = new AvroDatum(decompress(), 0);
      }
      return block.next(requireNonNull(schema), position);
    }

    private byte[] decompress() throws IOException {
      InputStream bytes = new ByteArrayInputStream(packed);
      return switch (codec) {
        case "null" -> packed;
        case "deflate" -> inflate(bytes);
        case "snappy" -> unsnap();
        case "bzip2" -> Compression.readBlock(Compression.BZIP2.decompress(bytes));
        case "xz" -> Compression.readBlock(Compression.XZ.decompress(bytes));
        case "zstandard" -> Compression.readBlock(Compression.ZSTD.decompress(bytes));
        default ->
            throw Unreadable.concerningFile(
                "the Avro codec " + Unreadable.quote(codec) + " is not read");
      };
    }

    private static byte[] inflate(InputStream bytes) throws IOException {
      Inflater inflater = new Inflater(true);
      try {
        return Compression.readBlock(new InflaterInputStream(bytes, inflater));
      } finally {
        inflater.end();
      }
    }

    private byte[] unsnap() throws IOException {
      int length = packed.length - Integer.BYTES;
      byte[] bytes = Compression.unsnap(Arrays.copyOf(packed, length));
      CRC32 sum = new CRC32();
      sum.update(bytes);
      if ((int) sum.getValue() != ByteBuffer.wrap(packed).getInt(length)) {
        throw new IOException("wrong checksum");
      }
      return bytes;
    }

    private byte[] take(long length) throws IOException {
      byte[] bytes = in.readNBytes(Compression.blockLength(length));
      if (bytes.length < length) {
        throw new EOFException();
      }
      return bytes;
    }
  }
}
