package dev.tidemark.internal.source;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Conventions;
import dev.tidemark.internal.format.MessageParser;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.Selection.Field;
import dev.tidemark.internal.time.Times;
import dev.tidemark.io.Event;
import dev.tidemark.io.Rejected;
import dev.tidemark.time.WatermarkStrategy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/**
 * Reads bytes as a job would, with the key in {@code k}, the time in {@code t} and a number in
 * {@code v}.
 */
record Reading(List<Event> events, List<Rejected> rejected, List<String> notes) {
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
  static Intake messages() {
    return Intake.byHand(
        new Intake.Origin("topic", "offset"),
        new MessageParser(
            new ReadOptions(null, null, null, 0, List.of("k", "t", "v"), Conventions.DETECT),
            FIELDS));
  }

  static Reading of(Path file, Selection selection, ReadOptions options, long partBytes)
      throws IOException {
    return of(new FileFeed(List.of(file), spec(selection, options, false), partBytes));
  }

  /** Reopens each part from its saved position after every batch, as a restore would. */
  static Reading of(Feed feed) throws IOException {
    Reading reading = new Reading(new ArrayList<>(), new ArrayList<>(), feed.notes());
    for (int part = 0; part < feed.parts(); part++) {
      ByteReader saved = null;
      for (boolean ended = false; !ended; ) {
        try (Tap tap = feed.open(part, saved)) {
          Batch batch = tap.poll();
          reading.events.addAll(batch.events());
          reading.rejected.addAll(batch.rejected());
          ended = tap.ended();
          ByteWriter position = new ByteWriter();
          tap.save(position);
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
                            + event.time()
                            + " "
                            + event.number().stripTrailingZeros().toPlainString()),
            rejected.stream().map(row -> row.unit() + " " + row.position() + ": " + row.reason()))
        .toList();
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write(bytes);
    }
    return zipped.toByteArray();
  }
}
