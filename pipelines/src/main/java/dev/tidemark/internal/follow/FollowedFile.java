package dev.tidemark.internal.follow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.ImpliedFields;
import dev.tidemark.internal.format.compression.Decoded;
import dev.tidemark.internal.format.detect.DetectedFormat;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.FileFinder;
import dev.tidemark.internal.source.InputSpec;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** How far one file has been read, wherever rotation has taken it. */
final class FollowedFile implements Closeable {
  private static final byte[] NOTHING = {};

  String name;
  String identity;

  /** The size at which it was last seen. */
  long size;

  long offset;
  long line;

  /** Up to the end of the first record, and up to that of the last one read. */
  Fingerprint start = Fingerprint.NONE;

  Fingerprint taken = Fingerprint.NONE;

  /** How many bytes have told the format, so that a resumed job finds the same. */
  private int telling;

  /** Whether its format could not be told, which has been reported. */
  boolean isSkipped;

  boolean isUnreadable;
  boolean isNamed = true;
  byte[] parserState = NOTHING;

  /** Null while it is not found. */
  FileFinder.@Nullable Found found;

  long changedAt;
  long seenAt;

  /** Whether a look may find more records. */
  boolean isStale = true;

  /** Whether it was last read as if nothing more would come. */
  boolean isFinished;

  @Nullable Dialect dialect;
  private byte[] head = NOTHING;
  private @Nullable InputStream in;
  private @Nullable Framer framer;

  FollowedFile(FileFinder.Found found, long now) {
    this(found.file().name(), found.status().identity(), now);
    moveTo(found, now);
  }

  private FollowedFile(String name, String identity, long now) {
    this.name = name;
    this.identity = identity;
    changedAt = now;
    seenAt = now;
  }

  static FollowedFile read(ByteReader in, long now) {
    FollowedFile file = new FollowedFile(in.text(), in.text(), now);
    file.size = in.count();
    file.offset = in.count();
    file.line = in.count();
    file.start = Fingerprint.read(in);
    file.taken = Fingerprint.read(in);
    file.telling = in.size();
    file.isSkipped = in.flag();
    file.isNamed = in.flag();
    file.isStale = in.flag();
    file.parserState = in.bytes();
    return file;
  }

  void write(ByteWriter out) {
    out.text(name).text(identity).count(size).count(offset).count(line);
    start.write(out);
    taken.write(out);
    out.count(telling).flag(isSkipped).flag(isNamed).flag(isStale).bytes(parserState);
  }

  void moveTo(FileFinder.Found place, long now) {
    if (found == null || !found.status().equals(place.status())) {
      changedAt = now;
      isStale = true;
      isFinished = false;
    }
    found = place;
    name = place.file().name();
    identity = place.status().identity();
    size = place.status().size();
    seenAt = now;
  }

  /**
   * The first bytes of a file's content; none if it is gone, or its compressed start is not whole.
   */
  static byte[] headOf(Location file, InputSpec spec, int most) throws IOException {
    try (InputStream raw = file.stream();
        Decoded content = Decoded.open(raw, spec.format().encoding())) {
      byte[] head = DetectedFormat.head(content.bytes(), () -> true);
      return head.length > most ? Arrays.copyOf(head, most) : head;
    } catch (FileNotFoundException | NoSuchFileException e) {
      if (file.exists()) {
        // Unless it has just been replaced, it may not be read, and this says so.
        file.stream().close();
      }
      return NOTHING;
    } catch (BadInput e) {
      return NOTHING;
    }
  }

  /** Tells the format, if enough is there. Throws {@link BadInput}. */
  boolean detect(InputSpec spec, boolean finished) throws IOException {
    Location file = requireNonNull(found).file().place();
    byte[] first = headOf(file, spec, telling == 0 ? Head.BYTES : telling);
    if (DetectedFormat.isBinary(first)) {
      dialect =
          DetectedFormat.ofFile(file, spec.format(), spec.selection(), Long.MAX_VALUE, List.of())
              .dialect();
      return true;
    }
    int length = first.length;
    while (telling == 0
        && !finished
        && length > 0
        && length < Head.BYTES
        && first[length - 1] != '\n') {
      length--;
    }
    if (new String(first, 0, length, ISO_8859_1).isBlank()) {
      return false;
    }
    try (Decoded content = Decoded.open(file.stream(), spec.format().encoding())) {
      dialect =
          DetectedFormat.ofHead(
                  Arrays.copyOf(first, length), content, spec.format(), spec.selection())
              .dialect();
    }
    dialect = dialect.implying(ImpliedFields.ofFolders(file, spec.selection()));
    telling = length;
    return true;
  }

  boolean isOpen() {
    return framer != null;
  }

  /** False if the file at its place is no longer this one. */
  boolean open(InputSpec spec, boolean finished) throws IOException {
    Location file = requireNonNull(found).file().place();
    Dialect its = requireNonNull(dialect);
    try {
      // Opened before it is checked, so that a rotation in between is noticed.
      in = file.stream();
      head = headOf(file, spec, Fingerprint.MOST_BYTES);
      Location.Status status = file.status();
      if (status == null || !status.identity().equals(identity) || !taken.starts(head)) {
        close();
        return false;
      }
      Decoded content = Decoded.open(in, spec.format().encoding());
      in =
          finished || !its.format().isText()
              ? content.bytes()
              : new Growing(content.bytes(), content.isCompressed());
      framer = line == 0 ? its.framer(in) : its.framer(in, offset, line);
      return true;
    } catch (FileNotFoundException | NoSuchFileException | EOFException | Growing.NotYet e) {
      close();
      return false;
    }
  }

  /** The next whole record, or null if there is none for now. */
  @Nullable Frame next() throws IOException {
    Frame frame;
    try {
      frame = requireNonNull(framer).next();
    } catch (Growing.NotYet e) {
      return null;
    }
    if (frame != null) {
      offset = framer.offset();
      line = framer.line();
      start = start.length() == 0 ? fingerprint() : start;
    }
    return frame;
  }

  /** To be called after some records. */
  void noteTaken() {
    if (line > 0 && taken.length() < head.length) {
      taken = fingerprint();
    }
  }

  private Fingerprint fingerprint() {
    return Fingerprint.of(head, requireNonNull(dialect).format().isText() ? offset : head.length);
  }

  /** Keeps it from being taken for a new file. */
  void skip(byte[] itsHead) {
    isSkipped = true;
    taken = Fingerprint.of(itsHead, itsHead.length);
    start = taken;
  }

  /** Until it has given a record, its format is told again as it grows. */
  @Override
  public void close() throws IOException {
    IOUtils.close(framer, in);
    framer = null;
    in = null;
    head = NOTHING;
    if (line == 0) {
      dialect = null;
      telling = 0;
    }
  }
}
