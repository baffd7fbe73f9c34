package dev.tidemark.internal.source;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.format.Cut;
import dev.tidemark.internal.format.MissingField;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.compression.Archive;
import dev.tidemark.internal.format.detect.DetectedFormat;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The files at one address. Read whole, a large file has many parts; replayed, each file is one
 * partition.
 */
public final class FileInput implements Input {
  private static final long serialVersionUID = 1;

  /** Saved positions are numbered by part, so this is part of the stored format. */
  private static final long PART_BYTES = 16 << 20;

  /** Up to format 5 a Parquet file was one part, so its row groups are numbered from here on. */
  private static final int FIRST_OF_FINER_PARTS = 1 << 24;

  private final InputSpec spec;
  private final List<FilePiece> finerParts = new ArrayList<>();
  private final BitSet divided = new BitSet();
  private final List<List<FilePiece>> parts = new ArrayList<>();
  private final List<String> identities = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final List<InputFile> files;

  public FileInput(List<InputFile> files, InputSpec spec) {
    this(files, spec, PART_BYTES);
  }

  FileInput(List<InputFile> files, InputSpec spec, long partBytes) {
    this.spec = spec;
    this.files = List.copyOf(files);
    Map<InputFile, MissingField> lacking = new LinkedHashMap<>();
    for (InputFile file : files) {
      try (Archive archive = Archive.open(file.place(), spec.format().member())) {
        identities.add(fingerprint(file));
        if (archive == null) {
          addFile(file, partBytes, List.of());
        } else {
          addArchive(file, archive);
        }
      } catch (MissingField e) {
        lacking.put(file, e);
      } catch (BadInput | IOException e) {
        throw refusal(file, e);
      }
    }
    lacking.forEach(
        (file, missing) -> {
          try {
            addLacking(file, partBytes, missing, List.of());
          } catch (BadInput | IOException e) {
            throw refusal(file, e);
          }
        });
  }

  private static BadInput refusal(InputFile file, Exception e) {
    return new BadInput(
        e instanceof BadInput ? file + ": " + e.getMessage() : "cannot read " + file + ": " + e, e);
  }

  /** Beside a file that has every field, one may be an empty page, or older than a column. */
  private void addLacking(
      InputFile file, long partBytes, MissingField missing, List<Selection.Field> earlier)
      throws IOException {
    DetectedFormat complete =
        parts.stream()
            .map(part -> part.get(0).detected())
            .filter(DetectedFormat::hasRecords)
            .findFirst()
            .orElseThrow(() -> missing);
    if (complete.isEmptyPage(file.place())) {
      return;
    }
    if (earlier.contains(missing.field()) || spec.selection().isKeyOrTime(missing.field())) {
      throw missing;
    }
    notes.add(
        file
            + ": it has no field '"
            + missing.field().names().get(0)
            + "', which counts as empty there");
    List<Selection.Field> absent =
        Stream.concat(earlier.stream(), Stream.of(missing.field())).toList();
    try {
      addFile(file, partBytes, absent);
    } catch (MissingField another) {
      addLacking(file, partBytes, another, absent);
    }
  }

  private void addFile(InputFile file, long partBytes, List<Selection.Field> absent)
      throws IOException {
    DetectedFormat detected =
        DetectedFormat.ofFile(
            file.place(),
            spec.format(),
            spec.selection(),
            spec.replay() || file.place().size() <= partBytes ? Long.MAX_VALUE : partBytes,
            absent);
    List<Cut> finer = spec.replay() ? List.of() : detected.dialect().format().ownCuts(partBytes);
    if (finer.size() > 1) {
      divided.set(parts.size());
      finerParts.addAll(pieces(file, detected, finer));
    }
    pieces(file, detected, detected.cuts()).forEach(piece -> parts.add(List.of(piece)));
    detected.notes().forEach(note -> notes.add(file + ": " + note));
  }

  private static List<FilePiece> pieces(InputFile file, DetectedFormat detected, List<Cut> cuts) {
    return IntStream.range(0, cuts.size())
        .mapToObj(
            i ->
                new FilePiece(
                    file.toString(),
                    file.place(),
                    FilePiece.NO_ARCHIVE,
                    detected,
                    cuts.get(i),
                    i + 1 < cuts.size() ? cuts.get(i + 1).offset() : Long.MAX_VALUE))
        .toList();
  }

  /**
   * Read whole, an archive is one part, since the way to a file in it may lead through all others.
   */
  private void addArchive(InputFile file, Archive archive) throws IOException {
    List<FilePiece> pieces = new ArrayList<>();
    for (String member = archive.next(); member != null; member = archive.next()) {
      String name = file + ":" + member;
      try {
        DetectedFormat detected =
            DetectedFormat.ofMember(archive.content(), spec.format(), spec.selection());
        pieces.add(
            new FilePiece(
                name,
                file.place(),
                pieces.size(),
                detected,
                detected.cuts().get(0),
                Long.MAX_VALUE));
        detected.notes().forEach(note -> notes.add(name + ": " + note));
      } catch (BadInput e) {
        throw new BadInput(
            member + ": " + e.getMessage() + " (--member chooses among an archive's files)", e);
      }
    }
    if (pieces.isEmpty()) {
      throw new BadInput(
          "the archive has no files"
              + (spec.format().member() == null ? "" : " that match --member"));
    }
    if (!archive.leftOut().isEmpty()) {
      notes.add(file + ": left out " + String.join(", ", archive.leftOut()));
    }
    parts.addAll(spec.replay() ? pieces.stream().map(List::of).toList() : List.of(pieces));
  }

  private static String fingerprint(InputFile file) throws IOException {
    try (InputStream in = file.place().stream()) {
      CRC32 start = new CRC32();
      start.update(in.readNBytes(1 << 16));
      return String.format(
          Locale.ROOT,
          "%s (%d bytes, %08x)",
          file.place().name(),
          file.place().size(),
          start.getValue());
    }
  }

  @Override
  public int parts() {
    return parts.size();
  }

  @Override
  public IntStream splits() {
    return IntStream.concat(
        IntStream.range(0, parts.size()).filter(part -> !divided.get(part)),
        IntStream.range(FIRST_OF_FINER_PARTS, FIRST_OF_FINER_PARTS + finerParts.size()));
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
  public OptionalLong checksum() throws IOException {
    CRC32C sum = new CRC32C();
    byte[] block = new byte[1 << 18];
    for (InputFile file : files) {
      try (InputStream in = file.place().stream()) {
        for (int count = in.read(block); count >= 0; count = in.read(block)) {
          sum.update(block, 0, count);
        }
      }
    }
    return OptionalLong.of(sum.getValue());
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  @Override
  public List<String> readingOptions() {
    DetectedFormat first = parts.get(0).get(0).detected();
    return first.dialect().asOptions(first.encoding());
  }

  @Override
  public SplitReader open(int part, @Nullable ByteReader saved) {
    return new FileSplitReader(
        part < FIRST_OF_FINER_PARTS
            ? parts.get(part)
            : List.of(finerParts.get(part - FIRST_OF_FINER_PARTS)),
        spec,
        saved);
  }
}
