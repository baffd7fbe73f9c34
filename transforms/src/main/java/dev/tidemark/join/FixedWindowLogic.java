package dev.tidemark.join;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.host.Arrival;
import dev.tidemark.internal.host.KeyContext;
import dev.tidemark.internal.state.Timed;
import dev.tidemark.internal.state.Timeline;
import dev.tidemark.internal.time.Times;
import dev.tidemark.internal.window.Grid;
import dev.tidemark.internal.window.Shape;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The join of one key in tumbling, sliding, calendar or global windows. A record is stored once,
 * with its arrival watermark, which tells the windows it came too late for.
 */
final class FixedWindowLogic<K, L, R> extends ManyPairsLogic<K, L, R> {
  private final Shape.Fixed shape;

  /** The windows that have records and have not fired, by end; each entry holds the start. */
  private final Timeline unfired;

  private long firedThrough;

  FixedWindowLogic(
      Shape.Fixed shape,
      Exits<K, L, R, Pair<K, L, R>> exits,
      KeyContext<K> context,
      @Nullable ByteReader saved) {
    super(exits, context, saved);
    this.shape = shape;
    unfired = context.timeline(saved);
    firedThrough = saved == null ? Times.START : saved.fixedLong();
  }

  @Override
  public void save(ByteWriter out) {
    super.save(out);
    unfired.save(out);
    out.fixedLong(firedThrough);
  }

  @Override
  public void accept(Arrival arrival) {
    Side side = Side.of(arrival);
    Grid grid = shape.grid();
    boolean paired = false;
    for (long window = grid.lastHolding(arrival.time());
        grid.end(window) > arrival.time();
        window--) {
      long end = grid.end(window);
      if (shape.isClosed(end, arrival.watermark())) {
        break;
      }
      if (end <= firedThrough) {
        for (Timed partner : members(side.other(), grid.start(window), end)) {
          pair(side, arrival.timed(), partner, shape.firesAt(end));
          markPaired(side.other(), partner);
          paired = true;
        }
      } else if (!unfired.contains(end)) {
        unfired.add(new Timed(end, new ByteWriter().fixedLong(grid.start(window)).toByteArray()));
      }
    }
    ByteWriter stored = new ByteWriter();
    stored.write(arrival.data());
    store(
        side,
        new Timed(arrival.time(), stored.fixedLong(arrival.watermark()).toByteArray()),
        paired);
  }

  @Override
  long expiry(Side side, long time) {
    return shape.closesAt(shape.grid().end(shape.grid().lastHolding(time)));
  }

  @Override
  public long deadline() {
    return Math.min(nextFiring(), super.deadline());
  }

  private long nextFiring() {
    return unfired.isEmpty() ? Times.NEVER : shape.firesAt(unfired.firstTime());
  }

  @Override
  public void fire(long deadline) {
    if (deadline != nextFiring()) {
      super.fire(deadline);
      return;
    }
    Timed window = unfired.removeFirst();
    firedThrough = window.time();
    long start = new ByteReader(window.data()).fixedLong();
    List<Timed> left = members(Side.LEFT, start, window.time());
    List<Timed> right = members(Side.RIGHT, start, window.time());
    if (left.isEmpty() || right.isEmpty()) {
      return;
    }
    for (Timed record : left) {
      right.forEach(partner -> pair(Side.LEFT, record, partner, deadline));
      markPaired(Side.LEFT, record);
    }
    right.forEach(record -> markPaired(Side.RIGHT, record));
  }

  private List<Timed> members(Side side, long start, long end) {
    List<Timed> members = waiting(side).between(start, end - 1);
    members.removeIf(
        stored ->
            shape.isClosed(
                end,
                ByteBuffer.wrap(stored.data()).getLong(stored.data().length - 1 - Long.BYTES)));
    return members;
  }
}
