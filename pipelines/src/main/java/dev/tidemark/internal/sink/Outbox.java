package dev.tidemark.internal.sink;

import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.files.Location;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.PCollection;

/**
 * Writes all outputs of a job exactly once. Each writer appends its chunks to a spool, a checkpoint
 * records only how long that is, and what a complete checkpoint covers is published in one step.
 *
 * @param folder the spools, which the command and every worker must be able to reach
 * @param writers the keys of the writers that get output; the first is 0, and keeps the counts
 * @param attempt the number of this start of the run
 */
public record Outbox(
    Location folder,
    Destination destination,
    Publish when,
    boolean fromSavepoint,
    List<Integer> writers,
    int attempt)
    implements Serializable {
  private static final String WRITERS = "writers";
  private static final String ATTEMPT = "attempt";

  /** When output becomes visible. */
  public enum Publish {
    ON_CHECKPOINT,
    /** Every few seconds, for a stream without checkpoints. */
    AS_IT_COMES,
    /** Only in {@link Outbox#complete}, so that a failed run shows nothing. */
    AT_THE_END
  }

  /** One writer, with a spool on a local or mounted disk. */
  public Outbox(String folder, Destination destination, Publish when, boolean fromSavepoint) {
    this(LocalLocation.of(Path.of(folder)), destination, when, fromSavepoint, List.of(0), 1);
  }

  /** Comes after {@link #startAttempt}, if there is one. */
  public void attach(PCollection<Chunk> chunks) {
    List<Integer> all;
    try {
      all = allWriters();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    (all.size() == 1
            ? chunks.apply("OneWriter", WithKeys.of(0))
            : chunks.apply("Writers", ParDo.of(new RouteFn(destination, writers, all))))
        .setCoder(KvCoder.of(VarIntCoder.of(), Chunk.coder()))
        .apply("Outbox", ParDo.of(new OutboxFn(this)));
  }

  /** Those of earlier attempts too, which may still have output to publish. */
  private List<Integer> allWriters() throws IOException {
    String stored = folder.resolve(WRITERS).readLine();
    return stored.isEmpty()
        ? List.of(0)
        : Arrays.stream(stored.split(" ")).map(Integer::valueOf).toList();
  }

  private Location folderOf(int writer) {
    return writer == 0 ? folder : folder.resolve("writer-" + writer);
  }

  Spool spoolOf(int writer) {
    return new Spool(folderOf(writer), writer, destination);
  }

  /** Held by each writer, which on a cluster can outlive the command that started it. */
  Closeable lock(int writer) throws IOException {
    return folderOf(writer).takeOver(whenTaken());
  }

  /** Throws {@link BadInput} if a job is running. */
  public void requireUnused() throws IOException {
    folder.lock(whenTaken()).close();
  }

  private String whenTaken() {
    return "another job is still writing through " + folder + "; stop it first";
  }

  /** A job that was cut off can outlive its lease, and must not publish beside its successor. */
  void requireNewestAttempt() throws IOException {
    if (!folder.hasLocks() && !folder.resolve(ATTEMPT).readLine().equals(String.valueOf(attempt))) {
      throw new IOException("a newer start of this run has taken over " + folder);
    }
  }

  /** The counts of the whole run, earlier attempts included, as last written. */
  public Counts counts() throws IOException {
    return Spool.readCopy(folder).counts;
  }

  /**
   * If the job got to the end of its input, publishes what is left and returns true. No job may be
   * running.
   */
  public boolean complete() throws IOException {
    for (int writer : allWriters()) {
      if (!Spool.readCopy(folderOf(writer)).inputEnded) {
        return false;
      }
    }
    publishAll();
    return true;
  }

  /**
   * Forgets the ledgers that an earlier attempt left, which may be ahead of its last checkpoint.
   */
  public void startAttempt() throws IOException {
    if (!folder.hasLocks()) {
      folder.resolve(ATTEMPT).writeLine(String.valueOf(attempt));
    }
    Set<Integer> all = new TreeSet<>(allWriters());
    for (int writer : all) {
      Spool.dropCopy(folderOf(writer));
    }
    if (all.addAll(writers)) {
      folder
          .resolve(WRITERS)
          .writeLine(all.stream().map(String::valueOf).collect(Collectors.joining(" ")));
    }
  }

  /**
   * Publishes all that the job had made, once it has been cancelled without checkpoints or stopped
   * with a savepoint. The job's own last publication is not certain, because Flink may drop a
   * checkpoint's callbacks.
   */
  public void drain() throws IOException {
    if (when != Publish.AT_THE_END) {
      publishAll();
    }
  }

  private void publishAll() throws IOException {
    for (int writer : allWriters()) {
      Ledger ledger = Spool.readCopy(folderOf(writer));
      try (Spool spool = spoolOf(writer)) {
        Outage.waitOut(
            () -> {
              spool.recover();
              spool.publish(ledger, ledger.end);
            });
      }
    }
  }
}
