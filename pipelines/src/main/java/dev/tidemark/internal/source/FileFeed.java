package dev.tidemark.internal.source;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.BadInput;
import dev.tidemark.internal.format.Decoded;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.RecordParser;
import dev.tidemark.internal.format.Survey;
import dev.tidemark.internal.time.Times;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The files at one address. Read whole, a large file has many parts; replayed, each file is one
 * partition.
 */
public final class FileFeed implements Feed {
  private static final long serialVersionUID = 1;

  /** Saved positions are numbered by part, so this is part of the stored format. */
  private static final long PART_BYTES = 16 << 20;

  private record Part(String name, String path, Survey survey, Survey.Cut from, long to)
      implements Serializable {}

  private final InputSpec spec;
  private final List<Part> parts = new ArrayList<>();
  private final List<String> identities = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();

  public FileFeed(List<Path> files, InputSpec spec) {
    this(files, spec, PART_BYTES);
  }

  FileFeed(List<Path> files, InputSpec spec, long partBytes) {
    this.spec = spec;
    for (Path file : files) {
      try {
        Survey survey =
            Survey.ofFile(
                file,
                spec.format(),
                spec.selection(),
                spec.replay() || Files.size(file) <= partBytes ? Long.MAX_VALUE : partBytes);
        List<Survey.Cut> cuts = survey.cuts();
        for (int i = 0; i < cuts.size(); i++) {
          parts.add(
              new Part(
                  file.toString(),
                  file.toAbsolutePath().toString(),
                  survey,
                  cuts.get(i),
                  i + 1 < cuts.size() ? cuts.get(i + 1).offset() : Long.MAX_VALUE));
        }
        survey.notes(spec.format()).forEach(note -> notes.add(file + ": " + note));
        identities.add(fingerprint(file));
      } catch (BadInput e) {
        throw new BadInput(file + ": " + e.getMessage(), e);
      } catch (IOException e) {
        throw new BadInput("cannot read " + file + ": " + e, e);
      }
    }
  }

  private static String fingerprint(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      CRC32 start = new CRC32();
      start.update(in.readNBytes(1 << 16));
      return String.format(
          Locale.ROOT,
          "%s (%d bytes, %08x)",
          file.getFileName(),
          Files.size(file),
          start.getValue());
    }
  }

  @Override
  public int parts() {
    return parts.size();
  }

  @Override
  public boolean isWhole() {
    return !spec.replay();
  }

  @Override
  public boolean isFinite() {
    return true;
  }

  @Override
  public String identity() {
    return (spec.replay() ? "replayed " : "whole ") + String.join(", ", identities);
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  @Override
  public List<String> readingOptions() {
    Survey first = parts.get(0).survey();
    return first.dialect().asOptions(first.encoding());
  }

  @Override
  public Tap open(int part, @Nullable ByteReader saved) {
    return new FileTap(parts.get(part), spec, saved);
  }

  private static final class FileTap implements Tap {
    private final Part part;
    private final InputSpec spec;
    private final Intake intake;
    private long offset;
    private long line;
    private boolean ended;
    private @Nullable InputStream in;
    private @Nullable Framer framer;

    FileTap(Part part, InputSpec spec, @Nullable ByteReader saved) {
      this.part = part;
      this.spec = spec;
      offset = saved == null ? part.from().offset() : saved.count();
      line = saved == null ? part.from().line() : saved.count();
      ended = saved != null && saved.flag();
      Dialect dialect = part.survey().dialect();
      intake =
          Intake.ofFile(
              new Intake.Origin(part.name(), dialect.positionUnit()),
              new RecordParser(dialect, spec.selection()),
              spec,
              saved == null ? Times.START : saved.fixedLong());
    }

    @Override
    public Runnable save(ByteWriter out) {
      out.count(offset).count(line).flag(ended).fixedLong(intake.watermark());
      return () -> {};
    }

    @Override
    public Batch poll() throws IOException {
      Batch batch = new Batch();
      if (ended) {
        return batch;
      }
      if (framer == null) {
        framer = new Framer(seek(), part.survey().dialect().layout(), offset, line);
      }
      long now = System.currentTimeMillis();
      intake.tick(now);
      while (!ended && !batch.isFull()) {
        Frame frame = framer.offset() < part.to() ? framer.next() : null;
        if (frame == null) {
          ended = true;
        } else {
          intake.take(frame, now, batch);
        }
      }
      offset = framer.offset();
      line = framer.line();
      if (ended) {
        close();
      }
      return batch;
    }

    private InputStream seek() throws IOException {
      in = new FileInputStream(part.path());
      if (!part.survey().verbatim()) {
        in = Decoded.open(in, spec.format().encoding()).bytes();
      }
      in.skipNBytes(offset);
      return in;
    }

    @Override
    public long watermark() {
      return intake.watermark();
    }

    @Override
    public boolean ended() {
      return ended;
    }

    @Override
    public void close() throws IOException {
      if (in != null) {
        in.close();
      }
    }
  }
}
