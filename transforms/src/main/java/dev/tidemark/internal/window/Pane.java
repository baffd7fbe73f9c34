package dev.tidemark.internal.window;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.state.Timed;
import dev.tidemark.internal.time.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** One open window of one key. */
final class Pane<K, R> {
  private static final int MOST_HELD = 16;

  /**
   * Updates that overtook the runner's watermark, kept apart so that revisions come out the same.
   */
  static final class Held<K, R> {
    final Contents<K, R> contents;
    long records;

    Held(Contents<K, R> contents, long records) {
      this.contents = contents;
      this.records = records;
    }
  }

  long start;
  long end;
  Contents<K, R> contents;
  final List<Held<K, R>> held = new ArrayList<>(0);
  boolean hasContents;
  boolean ended;
  long nextRevision;
  long sinceFiring;
  long triggerState;
  long eventAlarm = Times.NEVER;
  long clockAlarm = Times.NEVER;

  Pane(long start, long end, Contents<K, R> contents) {
    this.start = start;
    this.end = end;
    this.contents = contents;
  }

  static <K, R> Pane<K, R> read(ByteReader in, Function<ByteReader, Contents<K, R>> contents) {
    long start = in.fixedLong();
    Pane<K, R> pane = new Pane<>(start, start + in.count(), contents.apply(in));
    pane.hasContents = in.flag();
    pane.ended = in.flag();
    pane.nextRevision = in.count();
    pane.sinceFiring = in.count();
    for (int left = in.size(); left > 0; left--) {
      pane.held.add(new Held<>(contents.apply(in), in.count()));
    }
    if (in.flag()) {
      pane.triggerState = in.fixedLong();
      pane.eventAlarm = in.fixedLong();
      pane.clockAlarm = in.fixedLong();
    }
    return pane;
  }

  void save(ByteWriter out) {
    contents.save(out.fixedLong(start).count(end - start));
    out.flag(hasContents).flag(ended).count(nextRevision).count(sinceFiring).count(held.size());
    for (Held<K, R> update : held) {
      update.contents.save(out);
      out.count(update.records);
    }
    boolean triggered = triggerState != 0 || eventAlarm != Times.NEVER || clockAlarm != Times.NEVER;
    out.flag(triggered);
    if (triggered) {
      out.fixedLong(triggerState).fixedLong(eventAlarm).fixedLong(clockAlarm);
    }
  }

  void add(Timed record) {
    contents.add(record);
    hasContents = true;
    sinceFiring++;
  }

  void absorb(Contents<K, R> more, long records) {
    if (hasContents) {
      contents.absorb(more);
    } else {
      contents = more;
    }
    hasContents = true;
    sinceFiring += records;
  }

  void hold(Timed record, Supplier<Contents<K, R>> empty) {
    if (held.size() < MOST_HELD) {
      held.add(new Held<>(empty.get(), 0));
    }
    Held<K, R> last = held.get(held.size() - 1);
    last.contents.add(record);
    last.records++;
  }

  /** Grows this session to cover another. */
  void merge(Pane<K, R> other) {
    start = Math.min(start, other.start);
    end = Math.max(end, other.end);
    if (other.hasContents) {
      absorb(other.contents, other.sinceFiring);
    }
    nextRevision = Math.max(nextRevision, other.nextRevision);
    triggerState += other.triggerState;
    eventAlarm = Math.min(eventAlarm, other.eventAlarm);
    clockAlarm = Math.min(clockAlarm, other.clockAlarm);
  }
}
