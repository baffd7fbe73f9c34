package dev.tidemark.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.source.Unpacked;
import dev.tidemark.io.Event;
import dev.tidemark.join.JoinResult;
import dev.tidemark.time.Late;
import dev.tidemark.time.Leftover;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.jspecify.annotations.Nullable;

/**
 * Gathers everything that a job puts out into one stream of chunks. The step names are part of the
 * stored format.
 */
public final class Report {
  private final List<PCollection<Chunk>> chunks = new ArrayList<>();
  private final Set<Outlet> outlets = EnumSet.noneOf(Outlet.class);

  public void input(String name, Unpacked input) {
    chunks.add(input.counts());
    add(
        name + "/Rejected",
        input.rejected(),
        new RenderFn<>(
            Outlet.REJECTED,
            (rejected, row) ->
                row.text("source", rejected.source())
                    .count("position", rejected.position())
                    .text("unit", rejected.unit())
                    .text("reason", rejected.reason())
                    .text("raw", rejected.raw())));
  }

  public <T> void results(PCollection<T> results, Row.Fields<T> fields) {
    add("Results", results, new RenderFn<>(Outlet.RESULTS, fields));
  }

  public void used(PCollection<Long> used) {
    chunks.add(used.apply("Used", ParDo.of(new UsedFn())).setCoder(Chunk.coder()));
  }

  public void late(PCollection<Late<String, Event>> late) {
    late("Late", null, late);
  }

  public void pending(PCollection<Leftover<String, Event>> pending) {
    leftover("Pending", Outlet.PENDING, "left", pending);
  }

  /** Reports all that a join puts out beside its results. */
  public void sidesOf(JoinResult<String, Event, Event, ?> join) {
    used(join.used());
    late("LateLeft", "left", join.lateLeft());
    late("LateRight", "right", join.lateRight());
    leftover("UnmatchedLeft", Outlet.UNMATCHED, "left", join.unmatchedLeft());
    leftover("UnmatchedRight", Outlet.UNMATCHED, "right", join.unmatchedRight());
    leftover("PendingLeft", Outlet.PENDING, "left", join.pendingLeft());
    leftover("PendingRight", Outlet.PENDING, "right", join.pendingRight());
  }

  /** The outputs that this job can have. */
  public Set<Outlet> outlets() {
    return outlets;
  }

  public PCollection<Chunk> chunks() {
    return PCollectionList.of(chunks).apply("Outputs", Flatten.pCollections());
  }

  private void late(String name, @Nullable String side, PCollection<Late<String, Event>> records) {
    add(
        name,
        records,
        new RenderFn<>(
            Outlet.LATE,
            (late, row) -> {
              row.text("key", late.key())
                  .time("time", late.time())
                  .time("watermark", late.watermark());
              if (side != null) {
                row.text("side", side);
              }
              row.record("record", late.value().jsonBytes());
            }));
  }

  private void leftover(
      String name, Outlet outlet, String side, PCollection<Leftover<String, Event>> records) {
    add(
        name,
        records,
        new RenderFn<>(
            outlet,
            (left, row) ->
                row.text("key", left.key())
                    .time("time", left.time())
                    .text("side", side)
                    .record("record", left.value().jsonBytes())));
  }

  private <T> void add(String name, PCollection<T> records, RenderFn<T> render) {
    outlets.add(render.outlet);
    chunks.add(records.apply(name, ParDo.of(render)).setCoder(Chunk.coder()));
  }

  static final class RenderFn<T> extends DoFn<T, Chunk> {
    private static final int CHUNK_BYTES = 256 << 10;
    private final Outlet outlet;
    private final Row.Fields<T> fields;
    private transient Row row;
    private long count;
    private long furthestBehind;

    RenderFn(Outlet outlet, Row.Fields<T> fields) {
      this.outlet = outlet;
      this.fields = fields;
    }

    @Setup
    public void setup() {
      row = new Row();
    }

    @ProcessElement
    public void process(ProcessContext context) throws IOException {
      row.add(context.element(), fields);
      count++;
      if (context.element() instanceof Late<?, ?> late) {
        furthestBehind =
            Math.max(furthestBehind, late.watermark().getMillis() - late.time().getMillis());
      }
      if (row.size() >= CHUNK_BYTES) {
        context.output(take());
      }
    }

    @FinishBundle
    public void finishBundle(FinishBundleContext context) throws IOException {
      if (count > 0) {
        context.output(take(), Chunk.TIME, GlobalWindow.INSTANCE);
      }
    }

    private Chunk take() throws IOException {
      Chunk chunk = new Chunk(outlet, row.take(), new Tally().add(outlet.counter(), count));
      chunk.tally().noteBehind(furthestBehind);
      if (outlet != Outlet.RESULTS) {
        new String(chunk.bytes(), UTF_8)
            .lines()
            .limit(3)
            .forEach(line -> chunk.tally().addExample(outlet, line));
      }
      count = 0;
      return chunk;
    }
  }

  private static final class UsedFn extends DoFn<Long, Chunk> {
    private long used;

    @ProcessElement
    public void process(@Element Long records) {
      used += records;
    }

    @FinishBundle
    public void finishBundle(FinishBundleContext context) {
      if (used > 0) {
        context.output(
            Chunk.of(new Tally().add(Tally.Counter.USED, used)), Chunk.TIME, GlobalWindow.INSTANCE);
      }
      used = 0;
    }
  }
}
