package dev.tidemark.internal.source;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.parse.Parser;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.time.Times;
import dev.tidemark.time.WatermarkStrategy;

/**
 * The way into a job for one partition: parses each record, stamps it with the arrival watermark,
 * and moves that on.
 */
public final class RecordStamper {
  /** The source and unit that a rejected record is reported with. */
  public record Origin(String source, String unit) {}

  private static final WatermarkStrategy<ParsedRecord> NO_WATERMARK = () -> (event, time) -> null;
  private final Origin origin;
  private final Parser parser;
  private final PartitionWatermark<ParsedRecord> clock;
  private final long maxFuture;
  private final boolean clockTimed;
  private final long bound;
  private final JumpWatch jumps;

  private RecordStamper(
      Origin origin,
      Parser parser,
      WatermarkStrategy<ParsedRecord> strategy,
      long watermark,
      long maxFuture,
      boolean clockTimed,
      InputSpec.Guards guards) {
    bound = guards.bound();
    jumps = new JumpWatch(bound);
    this.origin = origin;
    this.parser = parser;
    this.maxFuture = maxFuture;
    this.clockTimed = clockTimed;
    clock = new PartitionWatermark<>(strategy, watermark, guards.maxJump());
  }

  /** For a file, whose times are too far in the future only if that has been asked for. */
  public static RecordStamper ofFile(Origin origin, Parser parser, InputSpec spec, long watermark) {
    return new RecordStamper(
        origin,
        parser,
        spec.replay() ? spec.watermarks() : NO_WATERMARK,
        watermark,
        spec.replay() && spec.guards().maxFutureInFiles() ? spec.maxFuture() : Times.NEVER,
        spec.replay() && spec.selection().time() == null,
        spec.guards());
  }

  public static RecordStamper ofStream(
      Origin origin, Parser parser, InputSpec spec, long watermark) {
    return new RecordStamper(
        origin,
        parser,
        spec.watermarks(),
        watermark,
        spec.maxFuture(),
        spec.selection().time() == null,
        spec.guards());
  }

  /** For a script, which moves the watermark itself. */
  public static RecordStamper byHand(Origin origin, Parser parser) {
    return new RecordStamper(
        origin, parser, NO_WATERMARK, Times.START, Times.NEVER, false, InputSpec.Guards.NONE);
  }

  /** Adds a record to the batch, and says whether it had a valid time. */
  public boolean take(Frame frame, long now, Batch batch) {
    batch.addBytes(frame.size());
    try {
      Parser.Parsed parsed =
          parser.parse(frame, clock.watermark(), Math.max(now, clock.watermark()));
      if (parsed == null) {
        return false;
      }
      ParsedRecord event = parsed.event();
      boolean valid = event != null && event.time() - now <= maxFuture;
      if (parsed.filtered()) {
        batch.addFiltered();
      } else if (valid && event != null) {
        batch.add(clock.isBehindOnlyBySilence(event.time()) ? event.behindBySilence() : event);
      } else {
        throw new Unreadable("its time is further in the future than --max-future allows");
      }
      if (valid && event != null) {
        observe(event, frame.position(), batch);
      }
      return valid;
    } catch (Unreadable e) {
      batch
          .rejected()
          .add(
              new RejectedRecord(
                  origin.source(), frame.position(), origin.unit(), e.reason(), parser.raw(frame)));
      return false;
    }
  }

  private void observe(ParsedRecord event, long position, Batch batch) {
    long before = clock.watermark();
    clock.observe(event, event.time());
    if (clock.watermark() > before) {
      jumps.moved(position, event.time(), before);
      return;
    }
    String warning = jumps.followedBy(event.time(), before, origin);
    if (warning != null) {
      batch.warnings().add(warning);
    }
  }

  public long watermark() {
    return clock.watermark();
  }

  /** Moves the watermark as records would. */
  public void advanceTo(long watermark) {
    clock.advanceTo(watermark);
  }

  /** Moves the watermark of a silent partition, but never beyond where a record of now would. */
  public void raiseTo(long watermark, long now) {
    clock.raiseTo(Math.min(watermark, now - bound));
  }

  /** Saves what the next watermarks depend on. It must come last in a position. */
  public void saveRest(ByteWriter out) {
    clock.saveRest(out);
  }

  public void restoreRest(ByteReader saved) {
    clock.restoreRest(saved);
  }

  /** Lets a periodic generator, or the clock that times the records, move the watermark. */
  public void tick(long now) {
    if (clockTimed) {
      clock.advanceTo(now);
    } else {
      clock.tick(now);
    }
  }
}
