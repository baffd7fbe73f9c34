package dev.tidemark.internal.lake;

import dev.tidemark.internal.block.Delivery;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.FolderClaim;
import dev.tidemark.internal.sink.Output;
import dev.tidemark.internal.sink.OutputName;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * An output folder on any file system, with a writer for each worker. Output gathers in the spool
 * until it is large or old enough for a file.
 *
 * @param partitioning null for no folders below those of the outputs
 */
public record LakeFolder(
    Location folder, FileType type, @Nullable Partitioning partitioning, Rolling rolling)
    implements Output, Destination {
  /** When a file is due: by the size of its rows as JSON, and by how long they have waited. */
  public record Rolling(long bytes, long millis) implements Serializable {
    public static final Rolling DEFAULT = new Rolling(128L << 20, 60_000);
  }

  @Override
  public String identity() {
    return "rolled "
        + type.extension()
        + " in "
        + folder
        + (partitioning == null
            ? ""
            : " by " + partitioning.unit().name().toLowerCase(Locale.ROOT));
  }

  @Override
  public Destination claim(Run run) {
    new FolderClaim(folder).claim(run.id());
    return this;
  }

  @Override
  public int mostWriters() {
    return Integer.MAX_VALUE;
  }

  @Override
  public boolean hasTypes() {
    return type == FileType.PARQUET;
  }

  @Override
  public Location spool() {
    return new FolderClaim(folder).spool();
  }

  @Override
  public void finish(byte[] summary, Collection<OutputName> outputs) throws IOException {
    new FolderClaim(folder).finish(summary, outputs);
  }

  @Override
  public void abandon() throws IOException {
    new FolderClaim(folder).abandon();
  }

  @Override
  public boolean isDue(long waitingBytes, long waitedMillis) {
    return waitingBytes >= rolling.bytes() || waitedMillis >= rolling.millis();
  }

  /** A chunk stays whole, and its content picks the writer. */
  @Override
  public List<Chunk> split(Chunk chunk, int writers) {
    CRC32C sum = new CRC32C();
    sum.update(chunk.bytes());
    int chosen = (int) (sum.getValue() % writers);
    if (chosen == 0) {
      return List.of(chunk);
    }
    List<Chunk> shares = new ArrayList<>(Collections.nCopies(chosen, Chunk.of(chunk.counts())));
    shares.add(chunk.withoutCounts());
    return shares;
  }

  @Override
  public Delivery open(int writer, Location notes) {
    return new LakeDelivery(this, writer);
  }
}
