package dev.tidemark.internal.format.detect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.FieldReader;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.SectionReader;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.compression.Decoded;
import dev.tidemark.internal.format.json.JsonFormat;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.FieldPaths;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.record.spelling.Epochs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A job's {@code rejected} output, read as the records that it holds. A row has lost its header, so
 * it is read as the file is from which it came, if that is still there.
 */
record RejectedFormat(ReadOptions options, Selection selection, boolean suggestsDecimalComma)
    implements Format {
  private static final List<String> MEMBERS =
      List.of("source", "position", "unit", "reason", "raw");
  private static final Set<String> UNITS_OF_INPUTS = Set.of("line", "byte", "record", "offset");

  /** A job that names the fields of the lines themselves gets those. */
  static @Nullable Dialect recognise(Head head) {
    if (!new String(head.bytes(), 0, Math.min(10, head.bytes().length), UTF_8)
        .equals("{\"source\":")) {
      return null;
    }
    List<Map<String, Json.Member>> lines =
        head.firstLines().stream().map(Unwrapping::membersOf).toList();
    if (lines.isEmpty()
        || !lines.get(0).keySet().containsAll(MEMBERS)
        || head.selection.fields().stream()
            .allMatch(
                field ->
                    field.names().stream()
                        .map(FieldPaths::normal)
                        .anyMatch(lines.get(0)::containsKey))) {
      return null;
    }
    Optional<Dialect> first =
        dialectOf(requireNonNull(lines.get(0).get("source")).text(), head.options, head.selection);
    Format format =
        new RejectedFormat(
            head.options,
            head.selection,
            first.filter(its -> its.format().suggestsDecimalComma()).isPresent());
    return new Dialect(
        format,
        UTF_8.name(),
        first.map(Dialect::options).orElse(head.options),
        Epochs.ANY,
        0,
        1,
        Map.of());
  }

  private static Optional<Dialect> dialectOf(
      String source, ReadOptions options, Selection selection) {
    try {
      Location file = LocalLocation.of(Path.of(source));
      // Lines that were rejected twice lead no further than this.
      return file.status() == null || file.isFolder() || isRejected(file)
          ? Optional.empty()
          : Optional.of(
              DetectedFormat.ofFile(file, options, selection, Long.MAX_VALUE, List.of()).dialect());
    } catch (IOException | InvalidPathException | BadInput e) {
      return Optional.empty();
    }
  }

  private static boolean isRejected(Location file) throws IOException {
    try (Decoded content = Decoded.open(file.stream(), null)) {
      return new String(content.bytes().readNBytes(10), UTF_8).equals("{\"source\":");
    }
  }

  @Override
  public Framer framer(InputStream in, long offset, long line, @Nullable String comment) {
    Map<String, Optional<Dialect>> bySource = new HashMap<>();
    return new Unwrapping(in, offset, line) {
      @Override
      @Nullable Frame unwrap(Frame wrapped, Map<String, Json.Member> members) throws IOException {
        if (!members.keySet().containsAll(MEMBERS)) {
          return wrapped.inSection(JsonFormat.LINES);
        }
        byte[] raw = requireNonNull(members.get("raw")).text().getBytes(UTF_8);
        if (raw.length == 0
            || !UNITS_OF_INPUTS.contains(requireNonNull(members.get("unit")).text())) {
          return new Frame(wrapped.bytes(), wrapped.position(), "it holds no record of an input");
        }
        Optional<Dialect> source =
            raw[0] == '{'
                ? Optional.empty()
                : bySource.computeIfAbsent(
                    requireNonNull(members.get("source")).text(),
                    name -> dialectOf(name, options, selection));
        return wrapped.withBytes(raw).inSection(formatOf(raw, source));
      }
    };
  }

  private Format formatOf(byte[] raw, Optional<Dialect> source) throws IOException {
    if (raw[0] == '{') {
      return JsonFormat.LINES;
    }
    Optional<Format> known =
        source.map(Dialect::format).filter(Format::canStartAnywhere).filter(Format::isText);
    if (known.isPresent()) {
      return known.get();
    }
    try (Decoded alone = Decoded.open(new ByteArrayInputStream(raw), UTF_8.name())) {
      return Formats.recognise(new Head(raw, alone, options.forOneRow(), selection, false, null))
          .format();
    } catch (BadInput e) {
      return JsonFormat.LINES;
    }
  }

  @Override
  public FieldReader fields() {
    return new SectionReader();
  }

  /** No record of it need be readable. */
  @Override
  public boolean mustHaveFields() {
    return false;
  }
}
