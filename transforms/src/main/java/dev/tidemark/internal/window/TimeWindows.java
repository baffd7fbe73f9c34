package dev.tidemark.internal.window;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.host.Arrival;
import dev.tidemark.internal.host.KeyContext;
import dev.tidemark.internal.host.KeyLogic;
import dev.tidemark.internal.state.TimeMap;
import dev.tidemark.internal.state.Timed;
import dev.tidemark.internal.state.Timeline;
import dev.tidemark.internal.time.Times;
import dev.tidemark.window.WindowTrigger;
import dev.tidemark.window.WindowTrigger.Action;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The tumbling, sliding, calendar, global or session windows of one key: a map from window end to
 * pane.
 */
public final class TimeWindows<K, V, R> implements KeyLogic {
  private final WindowRule<K, V, R> rule;
  private final KeyContext<K> context;
  private final WindowRule.Firings<K, R> firings;
  private final TimeMap<Pane<K, R>> open;

  /** Windows that have ended and stay for the allowed lateness. */
  private final TimeMap<Pane<K, R>> ended;

  private final Timeline eventAlarms;
  private final Timeline clockAlarms;

  public TimeWindows(
      WindowRule<K, V, R> rule,
      KeyContext<K> context,
      @Nullable ByteReader saved,
      WindowRule.Firings<K, R> firings) {
    this.rule = rule;
    this.context = context;
    this.firings = firings;
    Function<ByteReader, Pane<K, R>> reader =
        in -> Pane.read(in, part -> rule.function().open(context.blobs(), part));
    open = new TimeMap<>(context.timeline(saved), reader, Pane::save);
    ended = new TimeMap<>(context.timeline(saved), reader, Pane::save);
    eventAlarms = context.timeline(saved);
    clockAlarms = context.timeline(saved);
  }

  @Override
  public void save(ByteWriter out) {
    open.save(out);
    ended.save(out);
    eventAlarms.save(out);
    clockAlarms.save(out);
  }

  @Override
  public void accept(Arrival arrival) {
    if (arrival.combined()) {
      acceptPart(new ByteReader(arrival.data()));
      return;
    }
    context.used(1);
    if (rule.shape() instanceof Shape.Sessions sessions) {
      add(session(arrival.time(), sessions.endOf(arrival.time())), arrival);
      return;
    }
    Shape.Fixed fixed = (Shape.Fixed) rule.shape();
    Grid grid = fixed.grid();
    for (long window = grid.lastHolding(arrival.time());
        grid.end(window) > arrival.time();
        window--) {
      long end = grid.end(window);
      if (fixed.isClosed(end, arrival.watermark())) {
        return;
      }
      Pane<K, R> pane = pane(grid.start(window), end);
      if (rule.trigger() == null && !pane.ended && fixed.hasEnded(end, arrival.watermark())) {
        pane.hold(arrival.timed(), this::emptyContents);
      } else {
        add(pane, arrival);
      }
    }
  }

  private void acceptPart(ByteReader part) {
    long start = part.fixedLong();
    long end = part.fixedLong();
    context.used(part.count());
    Pane<K, R> pane =
        rule.shape() instanceof Shape.Sessions ? session(start, end) : pane(start, end);
    pane.absorb(rule.function().open(context.blobs(), part), 1);
    if (pane.ended) {
      emit(pane);
    }
  }

  private void add(Pane<K, R> pane, Arrival arrival) {
    pane.add(arrival.timed());
    if (rule.trigger() != null) {
      V value = ByteReader.decode(rule.valueCoder(), arrival.data());
      ask(
          pane,
          (trigger, view) -> trigger.onElement(value, Instant.ofEpochMilli(arrival.time()), view));
    } else if (pane.ended) {
      emit(pane);
    }
  }

  private @Nullable Pane<K, R> find(long end) {
    Pane<K, R> pane = open.get(end);
    return pane == null ? ended.get(end) : pane;
  }

  private Pane<K, R> pane(long start, long end) {
    Pane<K, R> pane = find(end);
    if (pane == null) {
      pane = new Pane<>(start, end, emptyContents());
      open.put(end, pane);
    }
    return pane;
  }

  /** The session over this span, after merging all that it touches. */
  private Pane<K, R> session(long start, long end) {
    Pane<K, R> merged = new Pane<>(start, end, emptyContents());
    for (long next = open.ceilingTime(start); next != Times.NEVER; next = open.ceilingTime(start)) {
      Pane<K, R> other = requireNonNull(open.get(next));
      if (!Shape.Sessions.touches(start, end, other.start, other.end)) {
        break;
      }
      forEachAlarm(other, Timeline::remove);
      merged.merge(open.remove(next));
    }
    open.put(merged.end, merged);
    forEachAlarm(merged, Timeline::add);
    return merged;
  }

  /** When the earliest open window starts, or {@link Times#NEVER}. */
  public long earliestStart() {
    return open.isEmpty() ? Times.NEVER : requireNonNull(open.get(open.firstTime())).start;
  }

  @Override
  public long deadline() {
    return Math.min(eventAlarms.firstTime(), Math.min(nextEnd(), nextClose()));
  }

  private long nextEnd() {
    return open.isEmpty() ? Times.NEVER : firesAt(open.firstTime());
  }

  private long nextClose() {
    return ended.isEmpty() ? Times.NEVER : ((Shape.Fixed) rule.shape()).closesAt(ended.firstTime());
  }

  private long firesAt(long end) {
    return rule.shape() instanceof Shape.Fixed fixed ? fixed.firesAt(end) : end;
  }

  @Override
  public void fire(long deadline) {
    if (deadline == eventAlarms.firstTime()) {
      Pane<K, R> pane = owner(eventAlarms.removeFirst());
      pane.eventAlarm = Times.NEVER;
      ask(pane, (trigger, view) -> trigger.onEventTimer(Instant.ofEpochMilli(deadline), view));
    } else if (deadline == nextEnd()) {
      end(open.remove(open.firstTime()));
    } else {
      close(ended.remove(ended.firstTime()));
    }
  }

  @Override
  public long clockDeadline() {
    return clockAlarms.firstTime();
  }

  @Override
  public void fireClock(long deadline) {
    Pane<K, R> pane = owner(clockAlarms.removeFirst());
    pane.clockAlarm = Times.NEVER;
    ask(pane, (trigger, view) -> trigger.onProcessingTimer(Instant.ofEpochMilli(deadline), view));
  }

  private void end(Pane<K, R> pane) {
    pane.ended = true;
    if (rule.trigger() == null) {
      emit(pane);
    } else {
      ask(pane, WindowTrigger::onWindowEnd);
    }
    while (!pane.held.isEmpty()) {
      Pane.Held<K, R> update = pane.held.remove(0);
      pane.absorb(update.contents, update.records);
      pane.nextRevision += update.records - 1;
      emit(pane);
    }

    if (rule.shape() instanceof Shape.Fixed fixed && fixed.allowedLateness() > 0) {
      ended.put(pane.end, pane);
    } else {
      close(pane);
    }
  }

  private void close(Pane<K, R> pane) {
    // Whatever the trigger said, no record leaves without having been in a result.
    if (pane.sinceFiring > 0) {
      emit(pane);
    }
    forEachAlarm(pane, Timeline::remove);
    pane.contents.release();
  }

  private void emit(Pane<K, R> pane) {
    if (pane.hasContents) {
      firings.accept(
          rule.evaluate(pane.contents, context.key(), pane.start, pane.end, pane.nextRevision++),
          firesAt(pane.end));
    }
    pane.sinceFiring = 0;
  }

  private void ask(
      Pane<K, R> pane,
      BiFunction<WindowTrigger<? super V>, WindowTrigger.Context, Action> question) {
    forEachAlarm(pane, Timeline::remove);
    Action action = question.apply(requireNonNull(rule.trigger()), new TriggerView(pane, context));
    forEachAlarm(pane, Timeline::add);
    if (action == Action.FIRE || action == Action.FIRE_AND_PURGE) {
      emit(pane);
    }
    if (action == Action.PURGE || action == Action.FIRE_AND_PURGE) {
      pane.contents.release();
      pane.contents = emptyContents();
      pane.hasContents = false;
      pane.sinceFiring = 0;
    }
  }

  private void forEachAlarm(Pane<K, R> pane, BiConsumer<Timeline, Timed> change) {
    if (pane.eventAlarm != Times.NEVER) {
      change.accept(eventAlarms, alarm(pane.eventAlarm, pane));
    }
    if (pane.clockAlarm != Times.NEVER) {
      change.accept(clockAlarms, alarm(pane.clockAlarm, pane));
    }
  }

  private static Timed alarm(long time, Pane<?, ?> pane) {
    return new Timed(time, new ByteWriter().fixedLong(pane.end).toByteArray());
  }

  private Pane<K, R> owner(Timed alarm) {
    return requireNonNull(find(new ByteReader(alarm.data()).fixedLong()));
  }

  private Contents<K, R> emptyContents() {
    return rule.function().open(context.blobs(), null);
  }
}
