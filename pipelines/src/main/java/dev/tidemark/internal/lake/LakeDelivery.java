package dev.tidemark.internal.lake;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Csv;
import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.OutputName;
import java.io.Closeable;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.io.IOUtils;

/**
 * One writer of a {@link LakeFolder}. An object store can put a file in place whole, but not
 * several at once. So a delivery first notes how far it goes, and after a crash it is made again,
 * with the same files under the same names.
 */
final class LakeDelivery implements Destination.Delivery {
  private static final int MOST_BYTES_IN_MEMORY = 16 << 20;

  /** An object in Google Cloud Storage takes one update a second, so these are two files. */
  private final Location begun;

  private final Location done;
  private final LakeFolder lake;
  private final int writer;

  /** The rows of one file have all of this in common. */
  private record Place(OutputName output, List<String> folders, String header) {}

  LakeDelivery(LakeFolder lake, int writer) {
    this.lake = lake;
    this.writer = writer;
    Location progress = lake.folder().resolve(".tidemark-writers");
    begun = progress.resolve(writer + ".begun");
    done = progress.resolve(writer + ".done");
  }

  @Override
  public long recover(long noted) throws IOException {
    return Math.max(noted, numberIn(done.readLine(), 0));
  }

  @Override
  public long unfinished() throws IOException {
    return numberIn(begun.readLine(), 0);
  }

  private static long numberIn(String note, int index) {
    return note.isEmpty() ? 0 : Long.parseLong(note.split(" ", -1)[index]);
  }

  @Override
  public void deliver(Destination.Chunks chunks, long position, Destination.Step note)
      throws IOException {
    String earlier = begun.readLine();
    // The size may have been changed for the run that repeats a delivery.
    long rollBytes =
        numberIn(earlier, 0) == position ? numberIn(earlier, 1) : lake.rolling().bytes();
    begun.writeLine(position + " " + rollBytes);
    try (Parts parts = new Parts(position, rollBytes)) {
      for (Chunk chunk = chunks.next(); chunk != null; chunk = chunks.next()) {
        parts.add(chunk);
      }
      parts.finish();
    }
    done.writeLine(String.valueOf(position));
    note.run();
  }

  /** The files of one delivery. */
  private final class Parts implements Closeable {
    private final long position;
    private final long rollBytes;
    private final Map<Place, StagedRows> open = new LinkedHashMap<>();
    private long inMemory;
    private int written;

    Parts(long position, long rollBytes) {
      this.position = position;
      this.rollBytes = rollBytes;
    }

    void add(Chunk chunk) throws IOException {
      Partitioning partitioning = chunk.outputName().hasTimes() ? lake.partitioning() : null;
      List<String> lines = chunk.lines();
      for (int i = 0; i < lines.size(); i++) {
        Csv.Table row =
            lake.type() == FileType.CSV
                ? Csv.of(lines.subList(i, i + 1)).get(0)
                : new Csv.Table("", lines.get(i) + "\n");
        Place place =
            new Place(
                chunk.outputName(),
                partitioning == null ? List.of() : partitioning.foldersOf(chunk.timeOf(i)),
                row.header());
        StagedRows rows = open.computeIfAbsent(place, unused -> new StagedRows(row.header()));
        rows.add(row.rows().getBytes(UTF_8), chunk.columns());
        if (rows.size() >= rollBytes) {
          write(place, rows);
          open.remove(place);
        }
      }
      inMemory += chunk.bytes().length;
      if (inMemory >= MOST_BYTES_IN_MEMORY) {
        for (StagedRows rows : open.values()) {
          rows.spill();
        }
        inMemory = 0;
      }
    }

    void finish() throws IOException {
      for (Map.Entry<Place, StagedRows> file : open.entrySet()) {
        write(file.getKey(), file.getValue());
      }
    }

    private void write(Place place, StagedRows rows) throws IOException {
      Location folder = lake.folder().resolve(place.output().label());
      for (String name : place.folders()) {
        folder = folder.resolve(name);
      }
      Location file =
          folder.resolve(
              String.format(
                  Locale.ROOT,
                  "part-%d-%015d-%d.%s",
                  writer,
                  position,
                  written++,
                  lake.type().extension()));
      try (rows) {
        file.write(out -> lake.type().write(rows, out));
      }
    }

    @Override
    public void close() throws IOException {
      IOUtils.close(open.values().toArray(Closeable[]::new));
    }
  }
}
