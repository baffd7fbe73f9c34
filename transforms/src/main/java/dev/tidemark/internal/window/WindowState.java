package dev.tidemark.internal.window;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.state.Timed;
import dev.tidemark.internal.time.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One open window of one key. */
public final class WindowState<K, R> {
  private static final int MOST_HELD = 16;

  /** In place of the flag for {@link #hasContents}. */
  private static final int HAS_SHELVED = 2;

  /**
   * Updates that overtook the runner's watermark, kept apart so that revisions come out the same.
   */
  static final class Held<K, R> {
    final WindowContents<K, R> contents;
    long records;

    /** The arrival watermark of the last of them, which is the time of their firing. */
    long watermark = Times.START;

    Held(WindowContents<K, R> contents, long records) {
      this.contents = contents;
      this.records = records;
    }
  }

  public long start;
  public long end;
  WindowContents<K, R> contents;
  final List<Held<K, R>> held = new ArrayList<>(0);
  final List<Shelf.Piece> shelved = new ArrayList<>(0);
  boolean hasContents;
  public boolean ended;
  long nextRevision;
  public long sinceFiring;
  public long triggerState;
  public long eventAlarm = Times.NEVER;
  public long clockAlarm = Times.NEVER;

  WindowState(long start, long end, WindowContents<K, R> contents) {
    this.start = start;
    this.end = end;
    this.contents = contents;
  }

  static <K, R> WindowState<K, R> read(
      ByteReader in, Function<ByteReader, WindowContents<K, R>> contents) {
    long start = in.fixedLong();
    WindowState<K, R> state = new WindowState<>(start, start + in.count(), contents.apply(in));
    int has = in.read();
    state.hasContents = has != 0;
    if (has == HAS_SHELVED) {
      state.shelved.addAll(Shelf.Piece.readAll(in));
    }
    state.ended = in.flag();
    state.nextRevision = in.count();
    state.sinceFiring = in.count();
    for (int left = in.size(); left > 0; left--) {
      state.held.add(new Held<>(contents.apply(in), in.count()));
    }
    if (in.flag()) {
      state.triggerState = in.fixedLong();
      state.eventAlarm = in.fixedLong();
      state.clockAlarm = in.fixedLong();
    }
    for (int i = 0; in.available() > 0; i++) {
      state.held.get(i).watermark = in.fixedLong();
    }
    return state;
  }

  /** Without a shelf, the contents stay in place however large they are. */
  void save(ByteWriter out, @Nullable Shelf<K, R> shelf) {
    int from = out.fixedLong(start).count(end - start).size();
    contents.save(out);
    if (shelf != null && hasContents && out.size() - from >= Aggregation.LARGE_BYTES) {
      contents = shelf.put(contents, out.toByteArray(from), shelved);
      contents.save(out.truncate(from));
    }
    if (shelved.isEmpty()) {
      out.flag(hasContents);
    } else {
      Shelf.Piece.writeAll(shelved, out.count(HAS_SHELVED));
    }
    out.flag(ended).count(nextRevision).count(sinceFiring).count(held.size());
    for (Held<K, R> update : held) {
      update.contents.save(out);
      out.count(update.records);
    }
    boolean triggered = triggerState != 0 || eventAlarm != Times.NEVER || clockAlarm != Times.NEVER;
    out.flag(triggered);
    if (triggered) {
      out.fixedLong(triggerState).fixedLong(eventAlarm).fixedLong(clockAlarm);
    }
    held.forEach(update -> out.fixedLong(update.watermark));
  }

  void add(Timed record) {
    contents.add(record);
    hasContents = true;
    sinceFiring++;
  }

  void absorb(WindowContents<K, R> more, long records) {
    if (hasContents) {
      contents.absorb(more);
    } else {
      contents = more;
    }
    hasContents = true;
    sinceFiring += records;
  }

  void hold(Timed record, long watermark, Supplier<WindowContents<K, R>> empty) {
    if (held.size() < MOST_HELD) {
      held.add(new Held<>(empty.get(), 0));
    }
    Held<K, R> last = held.get(held.size() - 1);
    last.contents.add(record);
    last.records++;
    last.watermark = Math.max(last.watermark, watermark);
  }

  /** Grows this session to cover another. */
  void merge(WindowState<K, R> other) {
    start = Math.min(start, other.start);
    end = Math.max(end, other.end);
    if (other.hasContents) {
      absorb(other.contents, other.sinceFiring);
    }
    if (!other.shelved.isEmpty()) {
      shelved.addAll(other.shelved);
    }
    nextRevision = Math.max(nextRevision, other.nextRevision);
    triggerState += other.triggerState;
    eventAlarm = Math.min(eventAlarm, other.eventAlarm);
    clockAlarm = Math.min(clockAlarm, other.clockAlarm);
  }
}
