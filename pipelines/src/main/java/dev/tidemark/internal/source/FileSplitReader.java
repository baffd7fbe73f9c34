package dev.tidemark.internal.source;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.compression.Archive;
import dev.tidemark.internal.format.compression.Decoded;
import dev.tidemark.internal.format.parse.RecordParser;
import dev.tidemark.internal.time.Times;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Reads one part of a {@link FileInput}: one piece, or the files of an archive in turn. */
final class FileSplitReader implements SplitReader {
  private final List<FilePiece> pieces;
  private final InputSpec spec;
  private int index;
  private RecordParser parser;
  private RecordStamper stamper;
  private long offset;
  private long line;
  private boolean ended;
  private @Nullable Archive archive;
  private int currentMember = FilePiece.NO_ARCHIVE;
  private @Nullable InputStream in;
  private @Nullable Framer framer;

  FileSplitReader(List<FilePiece> pieces, InputSpec spec, @Nullable ByteReader saved) {
    this.pieces = pieces;
    this.spec = spec;
    offset = saved == null ? pieces.get(0).from().offset() : saved.count();
    line = saved == null ? pieces.get(0).from().line() : saved.count();
    ended = saved != null && saved.flag();
    long watermark = saved == null ? Times.START : saved.fixedLong();
    index = saved == null || pieces.size() == 1 ? 0 : saved.size();
    startPiece(watermark);
    if (saved != null) {
      restore(saved);
    }
  }

  private void startPiece(long watermark) {
    Dialect dialect = pieces.get(index).detected().dialect();
    parser = new RecordParser(dialect, spec.selection());
    stamper =
        RecordStamper.ofFile(
            new RecordStamper.Origin(pieces.get(index).name(), dialect.positionUnit()),
            parser,
            spec,
            watermark);
  }

  @Override
  public Runnable save(ByteWriter out) {
    out.count(offset).count(line).flag(ended).fixedLong(stamper.watermark());
    if (pieces.size() > 1) {
      out.count(index);
    }
    parser.save(out);
    stamper.saveRest(out);
    return () -> {};
  }

  @Override
  public Batch poll(int mostRecords) throws IOException {
    Batch batch = new Batch(mostRecords);
    if (ended) {
      return batch;
    }
    FilePiece piece = pieces.get(index);
    if (framer == null) {
      framer = piece.detected().dialect().framer(open(piece), offset, line);
    }
    long now = System.currentTimeMillis();
    stamper.tick(now);
    boolean more = true;
    while (more && !batch.isFull()) {
      Frame frame = framer.offset() < piece.to() ? framer.next() : null;
      more = frame != null;
      if (frame != null) {
        stamper.take(frame, now, batch);
      }
    }
    offset = framer.offset();
    line = framer.line();
    if (!more) {
      endPiece();
    }
    return batch;
  }

  private void endPiece() throws IOException {
    ended = index + 1 == pieces.size();
    if (ended) {
      close();
      releaseBuffer();
      return;
    }
    closePiece();
    index++;
    offset = pieces.get(index).from().offset();
    line = pieces.get(index).from().line();
    startPiece(stamper.watermark());
  }

  /** A used parser points into its framer's buffer, and a job may end thousands of files. */
  private void releaseBuffer() {
    ByteWriter state = new ByteWriter();
    parser.save(state);
    stamper.saveRest(state);
    startPiece(stamper.watermark());
    restore(new ByteReader(state.toByteArray()));
  }

  private void restore(ByteReader saved) {
    parser.restore(saved);
    stamper.restoreRest(saved);
  }

  private InputStream open(FilePiece piece) throws IOException {
    if (piece.member() == FilePiece.NO_ARCHIVE) {
      in = piece.path().stream();
    } else {
      if (archive == null) {
        archive =
            requireNonNull(
                Archive.open(piece.path(), spec.format().member()), "the archive has changed");
      }
      for (; currentMember < piece.member(); currentMember++) {
        requireNonNull(archive.next(), "the archive has changed");
      }
      in = archive.content();
    }
    if (!piece.detected().verbatim()) {
      in = Decoded.open(in, spec.format().encoding()).bytes();
    }
    return in;
  }

  @Override
  public long watermark() {
    return stamper.watermark();
  }

  @Override
  public boolean ended() {
    return ended;
  }

  private void closePiece() throws IOException {
    IOUtils.close(framer, in);
    framer = null;
    in = null;
  }

  @Override
  public void close() throws IOException {
    closePiece();
    IOUtils.close(archive);
    archive = null;
  }
}
