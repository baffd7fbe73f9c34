package dev.tidemark.internal.window;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.keyed.HasTimers;
import dev.tidemark.internal.keyed.KeyContext;
import dev.tidemark.internal.keyed.KeyLogic;
import dev.tidemark.internal.keyed.KeyedRecord;
import dev.tidemark.internal.keyed.Sections;
import dev.tidemark.internal.keyed.TimerLoopGuard;
import dev.tidemark.internal.state.TimeMap;
import dev.tidemark.internal.state.Timed;
import dev.tidemark.internal.state.Timeline;
import dev.tidemark.internal.time.Times;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The tumbling, sliding, calendar, global or session windows of one key: a map from window end to
 * its state.
 */
public final class TimeWindows<K, V, R> implements KeyLogic, HasTimers {
  private final WindowRule<K, V, R> rule;
  private final KeyContext<K> context;
  private final WindowRule.Firings<K, R> firings;
  private final TimeMap<WindowState<K, R>> open;

  /** Windows that have ended and stay for the allowed lateness. */
  private final TimeMap<WindowState<K, R>> ended;

  private final Shelf<K, R> shelf;
  private final Timeline eventAlarms;
  private final Timeline clockAlarms;
  private @Nullable Slices<K, R> slices;
  private final TimerLoopGuard guard = new TimerLoopGuard();

  public TimeWindows(
      WindowRule<K, V, R> rule,
      KeyContext<K> context,
      @Nullable ByteReader saved,
      WindowRule.Firings<K, R> firings) {
    this.rule = rule;
    this.context = context;
    this.firings = firings;
    Function<ByteReader, WindowState<K, R>> reader =
        in -> WindowState.read(in, part -> rule.function().open(context.blobs(), part));
    shelf = new Shelf<>(context.blobs(), rule.function());
    BiConsumer<WindowState<K, R>, ByteWriter> writer =
        (state, out) -> state.save(out, rule.combines() ? shelf : null);
    open = new TimeMap<>(context.timeline(saved), reader, writer);
    ended = new TimeMap<>(context.timeline(saved), reader, writer);
    eventAlarms = context.timeline(saved);
    clockAlarms = context.timeline(saved);
    // What follows the sessions of a timeout count has no tag, and could pass for this one.
    if (saved != null
        && rule.assigner() instanceof WindowAssigner.Fixed
        && saved.section(Sections.SLICES)) {
      slices = openSlices(saved);
    }
  }

  private Slices<K, R> openSlices(@Nullable ByteReader saved) {
    WindowAssigner.Fixed fixed = (WindowAssigner.Fixed) rule.assigner();
    return new Slices<>(
        fixed,
        context,
        saved,
        in -> rule.function().open(context.blobs(), in),
        (window, contents) ->
            absorb(state(fixed.windows().start(window), fixed.windows().end(window)), contents));
  }

  @Override
  public void save(ByteWriter out) {
    open.save(out);
    ended.save(out);
    eventAlarms.save(out);
    clockAlarms.save(out);
    if (slices != null && !slices.isEmpty()) {
      slices.save(out.count(Sections.SLICES));
    }
  }

  @Override
  public void accept(KeyedRecord arrival) {
    if (arrival.combined()) {
      for (ByteReader parts = arrival.reader(); parts.available() > 0; ) {
        acceptPart(parts);
      }
      return;
    }
    context.used(1);
    guard.onRecord();
    if (rule.assigner() instanceof WindowAssigner.Sessions sessions) {
      long end = sessions.endOf(arrival.time(), () -> arrival.decode(rule.valueCoder()));
      add(session(arrival.time(), end), arrival);
      return;
    }
    WindowAssigner.Fixed fixed = (WindowAssigner.Fixed) rule.assigner();
    AlignedWindows windows = fixed.windows();
    long last = windows.lastHolding(arrival.time());
    // The windows after this one have not ended for the record, and can share it.
    long lastApart = last;
    if (rule.combines() && windows.overlap() > 1 && arrival.watermark() <= Times.END) {
      long first = windows.firstHolding(Math.max(arrival.time(), arrival.watermark()));
      if (first <= last) {
        WindowContents<K, R> contents = emptyContents();
        contents.add(arrival.timed());
        slices().add(first, last, contents);
        lastApart = first - 1;
      }
    }
    fixed.forEachOpenWindow(
        lastApart,
        arrival.time(),
        arrival.watermark(),
        (start, end) -> {
          WindowState<K, R> state = state(start, end);
          if (rule.trigger() == null && !state.ended && fixed.hasEnded(end, arrival.watermark())) {
            state.hold(arrival.timed(), arrival.watermark(), this::emptyContents);
          } else {
            add(state, arrival);
          }
        });
  }

  private void acceptPart(ByteReader bytes) {
    Part part = Part.read(bytes);
    context.used(part.records());
    WindowContents<K, R> contents = rule.function().open(context.blobs(), bytes);
    if (!(rule.assigner() instanceof WindowAssigner.Fixed fixed)) {
      absorb(session(part.start(), part.end()), contents);
      return;
    }
    long first = part.firstOf(fixed.windows());
    if (fixed.windows().end(first) >= part.end()) {
      absorb(state(part.start(), part.end()), contents);
    } else {
      slices().add(first, part.lastOf(fixed.windows()), contents);
    }
  }

  private void absorb(WindowState<K, R> state, WindowContents<K, R> contents) {
    state.absorb(contents, 1);
    if (state.ended) {
      emit(state);
    }
  }

  private Slices<K, R> slices() {
    if (slices == null) {
      slices = openSlices(null);
    }
    return slices;
  }

  private void add(WindowState<K, R> state, KeyedRecord arrival) {
    state.add(arrival.timed());
    if (rule.trigger() != null) {
      V value = arrival.decode(rule.valueCoder());
      ask(state, trigger -> trigger.onElement(value, arrival.time(), state, context));
    } else if (state.ended) {
      emit(state, arrival.watermark(), false);
    }
  }

  private @Nullable WindowState<K, R> find(long end) {
    WindowState<K, R> state = open.get(end);
    return state == null ? ended.get(end) : state;
  }

  private WindowState<K, R> state(long start, long end) {
    WindowState<K, R> state = find(end);
    if (state == null) {
      state = new WindowState<>(start, end, emptyContents());
      open.put(end, state);
    }
    return state;
  }

  /** The session over this span, after merging all that it touches. */
  private WindowState<K, R> session(long start, long end) {
    WindowState<K, R> merged = new WindowState<>(start, end, emptyContents());
    for (long next = open.ceilingTime(start); next != Times.NEVER; next = open.ceilingTime(start)) {
      WindowState<K, R> other = requireNonNull(open.get(next));
      if (!WindowAssigner.Sessions.touches(start, end, other.start, other.end)) {
        break;
      }
      forEachAlarm(other, Timeline::remove);
      merged.merge(open.remove(next));
      if (next >= end) {
        break;
      }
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
    return Math.min(
        Math.min(nextSlice(), eventAlarms.firstTime()), Math.min(nextEnd(), nextClose()));
  }

  private long nextSlice() {
    return slices == null ? Times.NEVER : slices.deadline();
  }

  private long nextEnd() {
    return open.isEmpty() ? Times.NEVER : firesAt(open.firstTime());
  }

  private long nextClose() {
    return ended.isEmpty()
        ? Times.NEVER
        : ((WindowAssigner.Fixed) rule.assigner()).closesAt(ended.firstTime());
  }

  private long firesAt(long end) {
    return rule.assigner() instanceof WindowAssigner.Fixed fixed ? fixed.firesAt(end) : end;
  }

  @Override
  public void fire(long deadline) {
    if (deadline == nextSlice()) {
      slices().handOver();
    } else if (deadline == eventAlarms.firstTime()) {
      guard.onTimer(deadline);
      WindowState<K, R> state = owner(eventAlarms.removeFirst());
      state.eventAlarm = Times.NEVER;
      ask(state, trigger -> trigger.onEventTimer(deadline, state, context));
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
    WindowState<K, R> state = owner(clockAlarms.removeFirst());
    state.clockAlarm = Times.NEVER;
    ask(state, trigger -> trigger.onProcessingTimer(deadline, state, context));
  }

  private void end(WindowState<K, R> state) {
    state.ended = true;
    boolean stays =
        rule.assigner() instanceof WindowAssigner.Fixed fixed && fixed.allowedLateness() > 0;
    if (rule.trigger() == null) {
      emit(state, Times.START, !stays && state.held.isEmpty());
    } else {
      ask(state, trigger -> trigger.onWindowEnd(state, context));
    }
    while (!state.held.isEmpty()) {
      WindowState.Held<K, R> update = state.held.remove(0);
      state.absorb(update.contents, update.records);
      state.nextRevision += update.records - 1;
      emit(state, update.watermark, false);
    }

    if (stays) {
      ended.put(state.end, state);
    } else {
      close(state);
    }
  }

  private void close(WindowState<K, R> state) {
    // Whatever the trigger said, no record leaves without having been in a result.
    if (state.sinceFiring > 0) {
      emit(state);
    }
    forEachAlarm(state, Timeline::remove);
    release(state);
    firings.closed(state.start, state.end);
  }

  private void emit(WindowState<K, R> state) {
    emit(state, Times.START, false);
  }

  /** An update has the time of the watermark under which its record arrived. */
  private void emit(WindowState<K, R> state, long watermark, boolean last) {
    if (state.hasContents) {
      shelf.takeAllInto(state.contents, state.shelved);
      Firing<K> firing = Firing.of(context.key(), state.start, state.end, state.nextRevision++);
      firings.accept(
          firing,
          last ? state.contents.evaluateLast(firing) : state.contents.evaluate(firing),
          Math.max(firesAt(state.end), watermark));
    }
    state.sinceFiring = 0;
  }

  private void ask(
      WindowState<K, R> state, Function<TriggerCallbacks<V>, TriggerCallbacks.Decision> question) {
    forEachAlarm(state, Timeline::remove);
    TriggerCallbacks.Decision decision = question.apply(requireNonNull(rule.trigger()));
    forEachAlarm(state, Timeline::add);
    if (decision.fire()) {
      emit(state);
    }
    if (decision.purge()) {
      release(state);
      state.contents = emptyContents();
      state.hasContents = false;
      state.sinceFiring = 0;
    }
  }

  private void release(WindowState<K, R> state) {
    state.contents.release();
    shelf.drop(state.shelved);
  }

  private void forEachAlarm(WindowState<K, R> state, BiConsumer<Timeline, Timed> change) {
    if (state.eventAlarm != Times.NEVER) {
      change.accept(eventAlarms, alarm(state.eventAlarm, state));
    }
    if (state.clockAlarm != Times.NEVER) {
      change.accept(clockAlarms, alarm(state.clockAlarm, state));
    }
  }

  @Override
  public Timeline eventTimers() {
    return eventAlarms;
  }

  @Override
  public Timeline clockTimers() {
    return clockAlarms;
  }

  private static Timed alarm(long time, WindowState<?, ?> state) {
    return new Timed(time, new ByteWriter().fixedLong(state.end).toByteArray());
  }

  private WindowState<K, R> owner(Timed alarm) {
    return requireNonNull(find(new ByteReader(alarm.data()).fixedLong()));
  }

  private WindowContents<K, R> emptyContents() {
    return rule.function().open(context.blobs(), null);
  }
}
