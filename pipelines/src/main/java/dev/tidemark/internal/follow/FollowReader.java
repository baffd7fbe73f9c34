package dev.tidemark.internal.follow;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.MissingField;
import dev.tidemark.internal.format.parse.Parser;
import dev.tidemark.internal.format.parse.RecordParser;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.source.RecordStamper;
import dev.tidemark.internal.source.RejectedRecord;
import dev.tidemark.internal.source.SplitReader;
import dev.tidemark.internal.source.StreamIdleness;
import dev.tidemark.internal.time.Times;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Reads the files of a {@link FollowedInput}, the older first, under one watermark. */
final class FollowReader implements SplitReader {
  private static final long LIST_EVERY = 200;

  // How long a file must stay the same to be taken as whole, with a last line that has no break.
  private static final long QUIET_IF_ROTATED = 5000;
  private static final long QUIET_IF_NOT_THE_NEWEST = 60_000;
  private static final long QUIET_IF_BINARY = 2000;

  private final InputSpec spec;
  private final FollowedFiles files;
  private final StreamIdleness idleness;
  private final List<String> notices = new ArrayList<>();
  private RecordStamper stamper;
  private @Nullable RecordParser parser;
  private @Nullable FollowedFile current;
  private long nextListing;
  private final LongSupplier clock;

  FollowReader(FollowedInput input, @Nullable ByteReader saved, LongSupplier clock) {
    this.clock = clock;
    long now = clock.getAsLong();
    spec = input.spec;
    files = new FollowedFiles(input);
    idleness = new StreamIdleness(spec.idleTimeout(), now);
    stamper =
        stamperOf(
            "",
            "line",
            (frame, watermark, time) -> null,
            saved == null ? Times.START : saved.fixedLong());
    if (saved != null) {
      for (int left = saved.size(); left > 0; left--) {
        files.all.add(FollowedFile.read(saved, now));
      }
      stamper.restoreRest(saved);
    }
  }

  private RecordStamper stamperOf(String name, String unit, Parser its, long watermark) {
    return RecordStamper.ofStream(new RecordStamper.Origin(name, unit), its, spec, watermark);
  }

  @Override
  public Runnable save(ByteWriter out) {
    out.fixedLong(stamper.watermark()).count(files.all.size());
    files.all.forEach(file -> file.write(out));
    stamper.saveRest(out);
    return () -> {};
  }

  @Override
  public Batch poll(int mostRecords) throws IOException {
    Batch batch = new Batch(mostRecords);
    long now = clock.getAsLong();
    stamper.tick(now);
    if (now >= nextListing) {
      files.update(now).forEach(gone -> report(gone, batch));
      nextListing = now + Math.max(LIST_EVERY, 10 * (clock.getAsLong() - now));
    }
    for (int i = 0; i < files.all.size() && !batch.isFull(); i++) {
      FollowedFile file = files.all.get(i);
      boolean finished = isFinished(file, i == files.all.size() - 1, now);
      if (file.found != null
          && !file.isSkipped
          && (file.isStale || (finished && !file.isFinished) || isStuck(file, now))) {
        read(file, finished, now, batch);
      }
    }
    idleness.endPoll(stamper, batch.size() == 0, now);
    return batch;
  }

  private static boolean isStuck(FollowedFile file, long now) {
    return file.isUnreadable && now - file.changedAt >= QUIET_IF_NOT_THE_NEWEST;
  }

  private static boolean isFinished(FollowedFile file, boolean isNewest, long now) {
    long quiet = now - file.changedAt;
    boolean canGrow = file.dialect == null || file.dialect.format().isText();
    return !canGrow
        ? quiet >= QUIET_IF_BINARY
        : file.isNamed ? !isNewest && quiet >= QUIET_IF_NOT_THE_NEWEST : quiet >= QUIET_IF_ROTATED;
  }

  private void read(FollowedFile file, boolean finished, long now, Batch batch) throws IOException {
    if (!file.isOpen() && !open(file, finished, now, batch)) {
      return;
    }
    if (!file.equals(current)) {
      switchTo(file);
    }
    Frame frame = file.next();
    for (; frame != null; frame = batch.isFull() ? null : file.next()) {
      if (stamper.take(frame, now, batch)) {
        idleness.saw(stamper.watermark(), now);
      }
    }
    file.noteTaken();
    ByteWriter state = new ByteWriter();
    requireNonNull(parser).save(state);
    file.parserState = state.toByteArray();
    if (!batch.isFull()) {
      file.isStale = false;
      current = file.line == 0 ? null : file;
      file.close();
    }
  }

  private boolean open(FollowedFile file, boolean finished, long now, Batch batch)
      throws IOException {
    file.isFinished = finished;
    file.isUnreadable = false;
    try {
      if (file.dialect == null && !file.detect(spec, finished)) {
        file.isStale = false;
        return false;
      }
    } catch (FileNotFoundException | NoSuchFileException e) {
      return false;
    } catch (BadInput e) {
      // It may not be whole yet, so it is looked at again when it has changed, or stays as it is.
      file.isStale = false;
      file.isUnreadable = true;
      if (e instanceof MissingField || now - file.changedAt >= QUIET_IF_NOT_THE_NEWEST) {
        file.skip(
            FollowedFile.headOf(
                requireNonNull(file.found).file().place(), spec, Fingerprint.MOST_BYTES));
        lose(file, "the file is not read: " + e.getMessage(), batch);
      }
      return false;
    }
    if (!requireNonNull(file.dialect).format().isText() && !finished) {
      return false;
    }
    if (file.open(spec, finished)) {
      return true;
    }
    // The next listing says what has become of it.
    file.found = null;
    return false;
  }

  private void switchTo(FollowedFile file) {
    Dialect dialect = requireNonNull(file.dialect);
    parser = new RecordParser(dialect, spec.selection());
    if (file.parserState.length > 0) {
      parser.restore(new ByteReader(file.parserState));
    }
    ByteWriter rest = new ByteWriter();
    stamper.saveRest(rest);
    stamper = stamperOf(file.name, dialect.positionUnit(), parser, stamper.watermark());
    stamper.restoreRest(new ByteReader(rest.toByteArray()));
    current = file;
  }

  private void report(FollowedFile gone, Batch batch) {
    if (gone.isSkipped) {
      return;
    }
    if (gone.line == 0) {
      // Nothing is known of its content, so a copy of it cannot be told from a new file.
      if (gone.size > 0 && (gone.isStale || gone.isUnreadable)) {
        notices.add(
            gone.name
                + " was truncated or removed before any of it had been read; it is missing unless it has come again under another name");
      }
    } else if (gone.isStale) {
      lose(
          gone,
          "the file was truncated or removed before it had been read to its end, and no copy of it was found",
          batch);
    } else if (gone.isNamed && !gone.isFinished) {
      notices.add(
          gone.name
              + " was truncated or removed, and no copy of it was found; anything that it held from line "
              + gone.line
              + " on is missing");
    }
  }

  private void lose(FollowedFile file, String reason, Batch batch) {
    batch.rejected().add(new RejectedRecord(file.name, Math.max(1, file.line), "line", reason, ""));
    notices.add(file.name + ": " + reason);
  }

  @Override
  public List<String> takeNotices() {
    List<String> taken = List.copyOf(notices);
    notices.clear();
    return taken;
  }

  @Override
  public boolean isIdle() {
    return idleness.isIdle();
  }

  @Override
  public void follow(long watermark) {
    idleness.otherInputsAt(watermark);
  }

  @Override
  public long watermark() {
    return stamper.watermark();
  }

  @Override
  public boolean ended() {
    return false;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(files.all.toArray(Closeable[]::new));
  }
}
