package dev.tidemark.internal.format.binary;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.compression.ReadFailure;
import dev.tidemark.internal.record.Unreadable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What the framers of binary files share. Their records come in batches, and damage costs the rest
 * of its batch, which one rejected record reports.
 */
abstract class BatchFramer implements Framer {
  static final long END = -1;

  private final String file;
  private final String batch;
  private long number = 1;
  private long left;
  private boolean opened;
  private boolean ended;

  /** Takes the format's words for a file and for a batch. */
  BatchFramer(String file, String batch) {
    this.file = file;
    this.batch = batch;
  }

  /** Reads the schema. */
  abstract void open() throws IOException;

  /** Moves to the next batch, and returns its number of records or {@link #END}. */
  abstract long nextBatch() throws IOException;

  /** The next record of the batch. */
  abstract Frame nextRecord(long position) throws IOException;

  @Override
  public final @Nullable Frame next() throws IOException {
    try {
      ensureOpen();
      while (left == 0 && !ended) {
        left = nextBatch();
        ended = left == END;
      }
    } catch (IOException | RuntimeException e) {
      ReadFailure.rethrowFrom(e);
      ended = true;
      return Frame.lost(
          number++,
          opened
              ? new Unreadable(reason(e) + ", and whatever followed is missing")
              : Unreadable.concerningFile(reason(e)));
    }
    if (ended) {
      return null;
    }
    long position = number++;
    left--;
    try {
      return nextRecord(position);
    } catch (IOException | RuntimeException e) {
      ReadFailure.rethrowFrom(e);
      Unreadable problem =
          e instanceof Unreadable known && known.concernsFile()
              ? known
              : new Unreadable(
                  reason(e)
                      + (left == 0
                          ? ""
                          : ", and the "
                              + left
                              + " further record(s) of its "
                              + batch
                              + " are missing"));
      number += left;
      left = 0;
      return Frame.lost(position, problem);
    }
  }

  final void ensureOpen() throws IOException {
    if (!opened && !ended) {
      open();
      opened = true;
    }
  }

  /** Numbers the records as if so many had been read. */
  final void pass(long records) {
    number += records;
  }

  final String reason(Exception e) {
    return e instanceof Unreadable known
        ? known.reason()
        : "the " + file + " is cut off or damaged";
  }

  @Override
  public long offset() {
    return 0;
  }

  @Override
  public final long line() {
    return number;
  }
}
