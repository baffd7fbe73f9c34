package dev.tidemark.internal.format.detect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.format.Cut;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.ImpliedFields;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.binary.AvroFormat;
import dev.tidemark.internal.format.binary.ParquetFormat;
import dev.tidemark.internal.format.compression.Compression;
import dev.tidemark.internal.format.compression.Decoded;
import dev.tidemark.internal.format.json.JsonWrapperFormat;
import dev.tidemark.internal.format.parse.AttributeReader;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.format.parse.RecordParser;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.spelling.Conventions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A look at an input before the job starts: how to read it, and where it can be cut into parts.
 *
 * @param encoding the encoding of the input itself
 * @param verbatim whether a reader can seek to a part
 * @param cuts record boundaries, the first record's included
 * @param notes the guesses that a user should hear of
 * @param hasRecords whether the look met a readable record
 */
public record DetectedFormat(
    Dialect dialect,
    String encoding,
    boolean verbatim,
    List<Cut> cuts,
    List<String> notes,
    boolean hasRecords)
    implements Serializable {
  private static final long SCAN_PART_BYTES = 16 << 20;

  /** A stream's first few records may all be odd ones, which is no reason to refuse it. */
  static final int ENOUGH_TO_MISS_A_FIELD = 5;

  private static final Pattern NOT_WESTERN =
      Pattern.compile("[\\x80-\\xFF]{4}|[\\x81\\x8D\\x8F\\x90\\x9D]");

  /**
   * Reads as much of a file as it takes to settle every question. Cutting needs all of it, since
   * only a scan from the start can tell a line break in quotes from one between records.
   *
   * @param partBytes the size of a part, or {@link Long#MAX_VALUE} for one part
   * @param absent the fields that count as empty
   */
  public static DetectedFormat ofFile(
      Location file,
      ReadOptions options,
      Selection selection,
      long partBytes,
      List<Selection.Field> absent)
      throws IOException {
    Map<String, String> implied = new LinkedHashMap<>(ImpliedFields.ofFolders(file, selection));
    absent.forEach(field -> implied.put(field.names().get(0), ""));
    try (InputStream raw = file.stream();
        Decoded input = Decoded.open(raw, options.encoding())) {
      Head head =
          new Head(
              head(input.bytes(), () -> true),
              input,
              options,
              selection,
              true,
              input.verbatim() ? file : null);
      return of(head, input.bytes(), input, partBytes, implied);
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /** Whether these first bytes are those of Parquet or Avro. */
  public static boolean isBinary(byte[] head) {
    String start = new String(head, 0, Math.min(head.length, 4), ISO_8859_1);
    return start.equals(ParquetFormat.MAGIC) || start.equals(AvroFormat.MAGIC);
  }

  /** Whether another file is a JSON wrapper like this one's, with nothing in its array. */
  public boolean isEmptyPage(Location other) throws IOException {
    if (!(dialect.format() instanceof JsonWrapperFormat wrapper)) {
      return false;
    }
    try (InputStream raw = other.stream();
        Decoded input = Decoded.open(raw, dialect.options().encoding())) {
      input.bytes().skipNBytes(input.markLength());
      return wrapper.framer(input.bytes(), input.markLength(), 1, null).next() == null;
    }
  }

  /** The same for a file in an archive, which is one part. */
  public static DetectedFormat ofMember(
      InputStream content, ReadOptions options, Selection selection) throws IOException {
    try (Decoded input = Decoded.open(content, options.encoding())) {
      Head head = new Head(head(input.bytes(), () -> true), input, options, selection, true, null);
      return of(head, input.bytes(), input, Long.MAX_VALUE, Map.of());
    }
  }

  /** Goes by the first bytes of a stream. What they leave open is rejected record by record. */
  public static DetectedFormat ofHead(
      byte[] head, Decoded input, ReadOptions options, Selection selection) throws IOException {
    return of(
        new Head(head, input, options, selection, false, null),
        InputStream.nullInputStream(),
        input,
        Long.MAX_VALUE,
        Map.of());
  }

  /**
   * Refuses a selection that none of these JSON messages can satisfy, and returns notes on them.
   * Some fields may be attributes, as for a {@link MessageParser}.
   */
  public static List<String> checkMessages(
      List<Frame> messages,
      ReadOptions options,
      Selection selection,
      Predicate<String> isAttribute) {
    Dialect dialect =
        MessageParser.dialectOf(
            options.with(options.conventions().with(Conventions.DateOrder.DMY, null)));
    ConventionDetector detector =
        new ConventionDetector(
            dialect, selection, new AttributeReader(dialect.fields(), isAttribute));
    messages.forEach(detector::add);
    detector.conclude(false);
    return detector.hints();
  }

  /**
   * Reads the first line, then more for as long as the caller wants it, up to what sniffing needs.
   */
  public static byte[] head(InputStream in, BooleanSupplier more) throws IOException {
    byte[] head = new byte[Head.BYTES];
    int length = 0;
    boolean hasLine = false;
    try {
      while (length < head.length && (!hasLine || more.getAsBoolean())) {
        int read = in.read(head, length, head.length - length);
        if (read < 0) {
          break;
        }
        length += read;
        hasLine =
            hasLine
                || new String(head, 0, length, ISO_8859_1)
                    .stripLeading()
                    .chars()
                    .anyMatch(c -> c == '\n' || c == '\r');
      }
    } catch (Compression.Damaged e) {
      // The job meets the same damage, and rejects the record that it cuts off.
    }
    return Arrays.copyOf(head, length);
  }

  private static DetectedFormat of(
      Head head, InputStream rest, Decoded input, long partBytes, Map<String, String> implied)
      throws IOException {
    Dialect dialect = Formats.recognise(head).implying(implied);
    Format format = dialect.format();
    ConventionDetector detector = new ConventionDetector(dialect, head.selection, dialect.fields());
    FileSurvey survey =
        head.file != null && format.isText() ? new FileSurvey(head.file, dialect) : null;
    // A line's year depends on all the lines before it.
    List<Cut> cuts =
        survey != null
                && partBytes != Long.MAX_VALUE
                && format.canStartAnywhere()
                && dialect.conventions().year() == null
            ? survey.cuts(partBytes)
            : List.of(new Cut(dialect.offset(), dialect.line()));
    CharsetVotes charsets = new CharsetVotes(format.isText() ? input.charset() : UTF_8.name());
    if (charsets.settled == null && survey != null && survey.isAscii()) {
      charsets.settled = dialect.charset();
    }
    boolean inParts = survey != null && format.canStartAnywhere();
    try (Framer framer =
        dialect.framer(new SequenceInputStream(new ByteArrayInputStream(head.bytes()), rest))) {
      while (charsets.settled == null || format.needsWholeScan() || detector.wantsMore()) {
        Frame frame = framer.next();
        if (frame == null) {
          break;
        }
        if (detector.wantsMore()
            || frame.concernsFile()
            || (detector.wantsAllDates() && !inParts)) {
          detector.add(frame);
        }
        charsets.add(frame);
      }
      if (detector.wantsAllDates() && !inParts) {
        detector.addAll(detector.datesIn(framer, Long.MAX_VALUE));
      }
    }
    if (detector.wantsAllDates() && inParts) {
      addAllDates(requireNonNull(survey), detector);
    }
    String charset = charsets.conclude(dialect, head.isComplete);
    Dialect settled = dialect.with(charset, detector.conclude(head.isComplete), detector.epochs());
    // Fails now, not in a worker, on a missing column or a bad time pattern.
    var unused = new RecordParser(settled, head.selection);
    String encoding = input.source() == null ? charset : input.source();
    List<String> notes = new ArrayList<>(head.notes);
    notes.addAll(guesses(head.options, encoding, settled.conventions()));
    notes.addAll(detector.hints());
    return new DetectedFormat(
        settled, encoding, input.verbatim(), cuts, notes, detector.hasRecords());
  }

  private static void addAllDates(FileSurvey survey, ConventionDetector detector) {
    List<Cut> parts = survey.cuts(SCAN_PART_BYTES);
    IntStream.range(0, parts.size())
        .parallel()
        .mapToObj(
            part -> {
              long end = part + 1 < parts.size() ? parts.get(part + 1).offset() : Long.MAX_VALUE;
              return survey.withFramer(parts.get(part), framer -> detector.datesIn(framer, end));
            })
        .forEachOrdered(detector::addAll);
  }

  private static List<String> guesses(ReadOptions given, String encoding, Conventions settled) {
    List<String> notes = new ArrayList<>();
    if (given.encoding() == null && encoding.equals(Head.WESTERN)) {
      notes.add("not UTF-8, so read as Windows-1252 (--encoding changes that)");
    }
    if (given.conventions().dateOrder() == null && settled.dateOrder() != null) {
      notes.add(
          "dates have the "
              + (settled.dateOrder() == Conventions.DateOrder.DMY ? "day" : "month")
              + " first");
    }
    if (given.conventions().decimal() == null && settled.decimal() == Conventions.Decimal.COMMA) {
      notes.add("numbers have a decimal comma");
    }
    return notes;
  }

  /** One record of UTF-8 beyond ASCII settles the encoding. */
  private static final class CharsetVotes {
    @Nullable String settled;
    private boolean notUtf8;
    private @Nullable Frame notWestern;

    CharsetVotes(@Nullable String known) {
      settled = known;
    }

    void add(Frame frame) {
      if (settled != null || frame.problem() != null || frame.isAscii()) {
        return;
      }
      if (frame.isUtf8()) {
        settled = UTF_8.name();
      } else if (NOT_WESTERN.matcher(new String(frame.bytes(), ISO_8859_1)).find()) {
        notWestern = notWestern == null ? frame.kept() : notWestern;
      } else {
        notUtf8 = true;
      }
    }

    String conclude(Dialect dialect, boolean whole) {
      if (settled == null && whole && notWestern != null) {
        throw new BadInput(
            dialect.positionUnit()
                + " "
                + notWestern.position()
                + " is neither UTF-8 nor Windows-1252 text; name the encoding with --encoding");
      }
      return settled != null ? settled : notUtf8 && whole ? Head.WESTERN : dialect.charset();
    }
  }
}
