package dev.tidemark.internal.source;

import dev.tidemark.internal.codec.FieldsCoder;
import dev.tidemark.internal.format.Hints;
import dev.tidemark.internal.format.ParsedRecord;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;

/**
 * Consecutive records of one reader. They leave the source together, which saves a runner's cost
 * per element.
 */
public final class Batch {
  static final int MOST_RECORDS = 4000;
  private static final int MOST_BYTES = 1 << 20;
  private final List<ParsedRecord> events = new ArrayList<>();
  private final List<RejectedRecord> rejected = new ArrayList<>();
  private final List<String> nullMarkers = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>(0);
  private final int mostRecords;
  private long filtered;
  private long behindBySilence;
  private long bytes;

  public Batch() {
    this(MOST_RECORDS);
  }

  public Batch(int mostRecords) {
    this.mostRecords = mostRecords;
  }

  /** What the summary should say if records turn out to be late. */
  public List<String> warnings() {
    return warnings;
  }

  long behindBySilence() {
    return behindBySilence;
  }

  public List<ParsedRecord> events() {
    return events;
  }

  public List<RejectedRecord> rejected() {
    return rejected;
  }

  public long filtered() {
    return filtered;
  }

  public long size() {
    return events.size() + rejected.size() + filtered;
  }

  public boolean isFull() {
    return size() >= mostRecords || bytes >= MOST_BYTES;
  }

  /** For each key that looks like a marker for no value, that marker. */
  List<String> nullMarkers() {
    return nullMarkers;
  }

  void add(ParsedRecord event) {
    events.add(event);
    behindBySilence += event.isBehindBySilence() ? 1 : 0;
    String marker = event.mayHaveNullMarker() ? Hints.nullMarkerIn(event.key()) : null;
    if (marker != null) {
      nullMarkers.add(marker);
    }
  }

  void addFiltered() {
    filtered++;
  }

  void addBytes(int length) {
    bytes += length;
  }

  public static final class BatchCoder extends FieldsCoder<Batch> {
    private static final long serialVersionUID = 1;

    public BatchCoder() {
      super(
          ListCoder.of(ParsedRecord.coder()),
          ListCoder.of(RejectedRecord.coder()),
          COUNT,
          ListCoder.of(StringUtf8Coder.of()));
    }

    @Override
    protected Object[] split(Batch batch) {
      return new Object[] {batch.events, batch.rejected, batch.filtered, batch.warnings};
    }

    @Override
    protected Batch join(Fields fields) {
      Batch batch = new Batch();
      fields.<List<ParsedRecord>>next().forEach(batch::add);
      batch.rejected.addAll(fields.<List<RejectedRecord>>next());
      batch.filtered = fields.<Long>next();
      batch.warnings.addAll(fields.<List<String>>next());
      return batch;
    }
  }
}
