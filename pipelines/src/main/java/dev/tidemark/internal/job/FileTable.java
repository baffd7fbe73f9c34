package dev.tidemark.internal.job;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.RejectedRecord;
import dev.tidemark.internal.source.SplitReader;
import dev.tidemark.io.Event;
import dev.tidemark.job.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.SoftReference;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A table in files, which each process reads once. */
public final class FileTable implements Table {
  private static final long serialVersionUID = 1;

  // Each step has a copy of this object, and all of them share the rows.
  private static final Map<UUID, SoftReference<Map<String, Event>>> LOADED = new HashMap<>();

  private final UUID id = UUID.randomUUID();
  private final Input files;
  private final long checksum;
  private transient volatile @Nullable Map<String, Event> rows;

  /** Reads the files, and throws {@link BadInput} for a row that cannot be read. */
  public FileTable(Input files) throws IOException {
    this.files = files;
    checksum = files.checksum().orElseThrow();
    rows = share(read());
  }

  public long checksum() {
    return checksum;
  }

  @Override
  public @Nullable Event get(String key) {
    Map<String, Event> known = rows;
    if (known == null) {
      known = load();
      rows = known;
    }
    return known.get(key);
  }

  /** As a new process would. */
  static void forgetAll() {
    synchronized (LOADED) {
      LOADED.clear();
    }
  }

  private Map<String, Event> load() {
    synchronized (LOADED) {
      Map<String, Event> shared = LOADED.containsKey(id) ? LOADED.get(id).get() : null;
      try {
        if (shared == null && files.checksum().orElseThrow() != checksum) {
          throw new BadInput(
              "the table "
                  + files.identity()
                  + " has changed since the job was started; start it again");
        }
        return shared != null ? shared : share(read());
      } catch (IOException e) {
        throw new UncheckedIOException("cannot read the table " + files.identity(), e);
      }
    }
  }

  private Map<String, Event> share(Map<String, Event> read) {
    synchronized (LOADED) {
      LOADED.values().removeIf(other -> other.get() == null);
      LOADED.put(id, new SoftReference<>(read));
    }
    return read;
  }

  private Map<String, Event> read() throws IOException {
    Map<String, Event> read = new HashMap<>();
    for (int part = 0; part < files.parts(); part++) {
      try (SplitReader reader = files.open(part, null)) {
        while (!reader.ended()) {
          Batch batch = reader.poll();
          if (!batch.rejected().isEmpty()) {
            RejectedRecord row = batch.rejected().get(0);
            throw new BadInput(
                "the table "
                    + row.source()
                    + " has a bad row at "
                    + row.unit()
                    + " "
                    + row.position()
                    + ": "
                    + row.reason()
                    + "; mend it, or leave it out with a condition");
          }
          batch.events().forEach(row -> read.put(row.key(), JsonValues.EVENTS.wrap(row.at(0))));
        }
      }
    }
    return read;
  }
}
