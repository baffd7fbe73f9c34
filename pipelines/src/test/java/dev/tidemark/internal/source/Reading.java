package dev.tidemark.internal.source;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.Selection.Field;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.record.spelling.Conventions;
import dev.tidemark.internal.time.Times;
import dev.tidemark.time.WatermarkStrategy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.joda.time.Instant;

/**
 * Reads bytes as a job would, with the key in {@code k}, the time in {@code t} and a number in
 * {@code v}.
 */
record Reading(List<ParsedRecord> events, List<RejectedRecord> rejected, List<String> notes) {
  static final Selection FIELDS =
      new Selection(
          List.of(Field.of("--key", "k")),
          Field.of("--time", "t"),
          Field.of("--value", "v"),
          true,
          null,
          List.of(),
          List.of());

  static InputSpec spec(Selection selection, ReadOptions options, boolean replay) {
    return new InputSpec(
        selection, options, replay, WatermarkStrategy.ascending(), 3_600_000, Times.NEVER);
  }

  /** Takes messages whose columns are {@code k,t,v}. */
  static RecordStamper messages() {
    return RecordStamper.byHand(
        new RecordStamper.Origin("topic", "offset"),
        new MessageParser(
            new ReadOptions(null, null, null, 0, List.of("k", "t", "v"), Conventions.DETECT),
            FIELDS));
  }

  static Reading of(Path file, Selection selection, ReadOptions options, long partBytes)
      throws IOException {
    return of(new FileInput(InputFile.of(file), spec(selection, options, false), partBytes));
  }

  /** Reopens each part from its saved position after every batch, as a restore would. */
  static Reading of(Input input) throws IOException {
    Reading reading = new Reading(new ArrayList<>(), new ArrayList<>(), input.notes());
    for (int part : input.splits().toArray()) {
      ByteReader saved = null;
      for (boolean ended = false; !ended; ) {
        try (SplitReader splitReader = input.open(part, saved)) {
          Batch batch = splitReader.poll();
          reading.events.addAll(batch.events());
          reading.rejected.addAll(batch.rejected());
          ended = splitReader.ended();
          ByteWriter position = new ByteWriter();
          splitReader.save(position);
          saved = new ByteReader(position.toByteArray());
        }
      }
    }
    return reading;
  }

  List<String> lines() {
    return Stream.concat(
            events.stream()
                .map(
                    event ->
                        event.key()
                            + " "
                            + Instant.ofEpochMilli(event.time())
                            + " "
                            + event.number().stripTrailingZeros().toPlainString()),
            rejected.stream().map(row -> row.unit() + " " + row.position() + ": " + row.reason()))
        .toList();
  }

  List<String> keysAndTimes() {
    return Stream.concat(
            events.stream()
                .map(event -> event.key() + " " + java.time.Instant.ofEpochMilli(event.time())),
            rejected.stream().map(row -> row.unit() + " " + row.position() + ": " + row.reason()))
        .toList();
  }

  List<String> records() {
    return events.stream().map(ParsedRecord::json).toList();
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write(bytes);
    }
    return zipped.toByteArray();
  }
}
