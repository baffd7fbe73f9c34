package dev.tidemark.internal.format.detect;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.format.binary.AvroFormat;
import dev.tidemark.internal.format.binary.ParquetFormat;
import dev.tidemark.internal.format.compression.Archive;
import dev.tidemark.internal.format.json.JsonFormat;
import dev.tidemark.internal.format.json.JsonWrapperFormat;
import dev.tidemark.internal.format.text.DelimitedSniffer;
import dev.tidemark.internal.format.text.DirectiveFormat;
import dev.tidemark.internal.format.text.LineFormat;
import dev.tidemark.internal.format.text.LogfmtFormat;
import dev.tidemark.internal.format.text.PatternFormat;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All formats, in the order in which they are tried. What none of them claims is delimited. */
public final class Formats {

  private static final List<Format.Recogniser> RECOGNISERS =
      List.of(
          ParquetFormat::recognise,
          AvroFormat::recognise,
          Formats::refuseOtherBinaries,
          LateFormat::recognise,
          RejectedFormat::recognise,
          PatternFormat::recognise,
          DirectiveFormat::recognise,
          JsonWrapperFormat::recognise,
          JsonFormat::recognise,
          Formats::recogniseLog,
          LogfmtFormat::recognise);

  /**
   * The names of these formats are also how words start, but no text has control bytes so early.
   */
  private static final Pattern ORC_OR_ENCRYPTED_PARQUET =
      Pattern.compile("(?s)(ORC|PARE).{0,60}?[\\x00-\\x08\\x0E-\\x1A]");

  private Formats() {}

  static Dialect recognise(Head head) throws IOException {
    for (Format.Recogniser recogniser : RECOGNISERS) {
      Dialect dialect = recogniser.recognise(head);
      if (dialect != null) {
        return dialect;
      }
    }
    return new DelimitedSniffer(head).dialect();
  }

  private static @Nullable Dialect recogniseLog(Head head) {
    return LineFormat.logs().stream()
        .filter(log -> log.fits(head))
        .findFirst()
        .map(head::in)
        .orElse(null);
  }

  private static @Nullable Dialect refuseOtherBinaries(Head head) {
    if (Archive.isArchive(head.bytes())) {
      throw new BadInput(
          "an archive is read only as a file of its own, not from a stream or another archive; unpack it first");
    }
    Matcher columnar = ORC_OR_ENCRYPTED_PARQUET.matcher(head.text());
    if (head.options.delimiter() == null && columnar.lookingAt()) {
      throw new BadInput(
          columnar.group(1).equals("ORC")
              ? "this is an ORC file, which is not read; convert it to Parquet"
              : ParquetFormat.ENCRYPTED);
    }
    if (Stream.of(
            "\u00d0\u00cf\u0011",
            "7z\u00bc\u00af",
            "Rar!\u001a",
            "SQLite format 3\0",
            "ARROW1\0",
            "%PDF-")
        .anyMatch(head.text()::startsWith)) {
      throw new BadInput(Archive.NOT_RECORDS);
    }
    return null;
  }
}
