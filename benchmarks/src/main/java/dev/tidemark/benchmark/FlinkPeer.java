package dev.tidemark.benchmark;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.engine.FlinkSettings;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.source.Input;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.flink.api.common.functions.AggregateFunction;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.streaming.api.functions.co.ProcessJoinFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** The workloads as native DataStream jobs: slim tuples, no Kryo, object reuse, and few timers. */
@SuppressWarnings("SameNameButDifferent") // Each Flink function has a Context of its own.
public final class FlinkPeer {
  static final TypeInformation<Tuple2<String, Long>> TIP = Types.TUPLE(Types.STRING, Types.LONG);

  private FlinkPeer() {}

  /** Takes a workload's name and its ends. */
  public static void main(String[] arguments) throws Exception {
    Workload workload = Workload.named(arguments[0]);
    Workload.Ends ends = Workload.Ends.of(arguments);
    StreamExecutionEnvironment flink = environment(workload, ends);
    boolean kafka = workload.mode() == Workload.Mode.KAFKA;
    List<Input> sources =
        kafka || workload.data().isOrders()
            ? List.of()
            : ends.inputs().stream().map(workload::open).toList();
    Supplier<KeyedStream<Tuple2<String, Long>, String>> tips =
        () ->
            (kafka
                    ? FlinkConnectors.tips(flink, workload, ends)
                    : read(flink, sources, FlinkPeer::tipOf, TIP))
                .keyBy(tip -> tip.f0, Types.STRING);
    DataStream<byte[]> job =
        switch (workload.kind()) {
          case ORDER_FUNCTION -> FlinkOrders.revenue(flink, ends);
          case ORDER_CHAIN -> sumByHour(FlinkOrders.changes(flink, ends));
          case TIPS, OWN_BLOCK -> sumByHour(tips.get());
          case OWN_FUNCTION -> tips.get().process(new FlinkFunctions.SumByHour());
          case OWN_ORDERED_FUNCTION -> tips.get().process(new FlinkFunctions.SortThenSum());
          case SLIDING_TIPS, ORDER_TOTALS ->
              throw new IllegalArgumentException("its peers speak SQL");
          case TIMEOUT ->
              read(flink, sources, ParsedRecord::key, Types.STRING)
                  .keyBy(key -> key, Types.STRING)
                  .process(new Bursts());
          case JOIN ->
              side(flink, sources.get(0)).connect(side(flink, sources.get(1))).process(new Join());
          case INTERVAL ->
              side(flink, sources.get(0))
                  .intervalJoin(side(flink, sources.get(1)))
                  .between(Duration.ZERO, Duration.ofMillis(Workload.JOIN_TIMEOUT))
                  .process(new WritePair());
        };
    if (workload.isExactlyOnce()) {
      PeerOutput.keepForSink();
      job.sinkTo(kafka ? FlinkConnectors.topic(ends) : FlinkConnectors.folder(ends));
    } else {
      job.sinkTo(new DiscardingSink<>());
    }
    flink.execute();
    PeerOutput.finish();
  }

  private static DataStream<byte[]> sumByHour(KeyedStream<Tuple2<String, Long>, String> cents) {
    return cents
        .window(TumblingEventTimeWindows.of(Duration.ofMillis(Workload.HOUR)))
        .aggregate(new SumCents(), new WriteTips());
  }

  static StreamExecutionEnvironment environment(Workload workload, Workload.Ends ends) {
    FlinkSettings.Backend backend =
        workload.mode() == Workload.Mode.ROCKSDB || workload.mode() == Workload.Mode.DURABLE
            ? FlinkSettings.Backend.ROCKSDB
            : FlinkSettings.Backend.HEAP;
    Configuration config = FlinkSettings.embedded(Workload.PARALLELISM);
    String state = Path.of(ends.scratch()).toUri().toString();
    config.addAll(
        workload.isExactlyOnce()
            ? FlinkSettings.withCheckpoints(backend, Workload.CHECKPOINT_INTERVAL, state, state)
            : FlinkSettings.withoutCheckpoints(backend));
    config.removeConfig(ExecutionOptions.BUFFER_TIMEOUT);
    StreamExecutionEnvironment flink =
        new StreamExecutionEnvironment(config).setParallelism(Workload.PARALLELISM);
    flink.getConfig().enableObjectReuse();
    return flink;
  }

  static Tuple2<String, Long> tipOf(ParsedRecord fare) {
    return Tuple2.of(fare.key(), fare.number().movePointRight(2).longValueExact());
  }

  @SuppressWarnings("deprecation") // See SplitReaderSource.
  static <T> DataStream<T> read(
      StreamExecutionEnvironment flink,
      List<Input> sources,
      SerializableFunction<ParsedRecord, T> slim,
      TypeInformation<T> type) {
    return flink.addSource(new SplitReaderSource<>(sources, slim), type);
  }

  private static KeyedStream<Tuple2<String, String>, String> side(
      StreamExecutionEnvironment flink, Input source) {
    return read(
            flink,
            List.of(source),
            event -> Tuple2.of(event.key(), event.json()),
            Types.<Tuple2<String, String>>TUPLE(Types.STRING, Types.STRING))
        .keyBy(record -> record.f0, Types.STRING);
  }

  static final class SumCents implements AggregateFunction<Tuple2<String, Long>, long[], long[]> {
    @Override
    public long[] createAccumulator() {
      return new long[2];
    }

    @Override
    public long[] add(Tuple2<String, Long> tip, long[] sum) {
      sum[0] += tip.f1;
      sum[1]++;
      return sum;
    }

    @Override
    public long[] getResult(long[] sum) {
      return sum;
    }

    @Override
    public long[] merge(long[] one, long[] other) {
      return new long[] {one[0] + other[0], one[1] + other[1]};
    }
  }

  static final class WriteTips extends ProcessWindowFunction<long[], byte[], String, TimeWindow> {
    @Override
    public void process(String key, Context context, Iterable<long[]> sums, Collector<byte[]> out)
        throws IOException {
      long[] sum = sums.iterator().next();
      PeerOutput.get()
          .tips(key, context.window().getEnd(), BigDecimal.valueOf(sum[0], 2), sum[1])
          .passOn(out::collect);
    }
  }

  /**
   * Keeps a key's open bursts as first, last and count in one array, with a timer only when a burst
   * opens.
   */
  static final class Bursts extends KeyedProcessFunction<String, String, byte[]> {
    private transient @Nullable ValueState<long[]> state;

    @Override
    public void open(OpenContext context) {
      state = getRuntimeContext().getState(new ValueStateDescriptor<>("bursts", long[].class));
    }

    @Override
    public void processElement(String key, Context context, Collector<byte[]> out)
        throws IOException {
      long[] bursts =
          Objects.requireNonNullElseGet(requireNonNull(state).value(), () -> new long[0]);
      long time = context.timestamp();
      int at = bursts.length;
      while (at > 0 && bursts[at - 3] - time > Workload.BURST_TIMEOUT) {
        at -= 3;
      }
      if (at == 0 || time - bursts[at - 2] > Workload.BURST_TIMEOUT) {
        bursts = splice(bursts, at, at, time, time, 1);
        context.timerService().registerEventTimeTimer(time + Workload.BURST_TIMEOUT);
      } else {
        bursts[at - 3] = Math.min(bursts[at - 3], time);
        bursts[at - 2] = Math.max(bursts[at - 2], time);
        bursts[at - 1]++;
        if (at > 3 && bursts[at - 3] - bursts[at - 5] <= Workload.BURST_TIMEOUT) {
          bursts =
              splice(
                  bursts,
                  at - 6,
                  at,
                  bursts[at - 6],
                  bursts[at - 2],
                  bursts[at - 4] + bursts[at - 1]);
        }
      }
      state.update(bursts);
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<byte[]> out)
        throws IOException {
      long[] bursts =
          Objects.requireNonNullElseGet(requireNonNull(state).value(), () -> new long[0]);
      while (bursts.length > 0
          && bursts[1] + Workload.BURST_TIMEOUT <= context.timerService().currentWatermark()) {
        PeerOutput.get().burst(context.getCurrentKey(), bursts[2], bursts[0], bursts[1]);
        bursts = splice(bursts, 0, 3);
      }
      if (bursts.length == 0) {
        state.clear();
        return;
      }
      state.update(bursts);
      context.timerService().registerEventTimeTimer(bursts[1] + Workload.BURST_TIMEOUT);
    }

    private static long[] splice(long[] all, int from, int to, long... middle) {
      long[] spliced = Arrays.copyOf(all, all.length - (to - from) + middle.length);
      System.arraycopy(middle, 0, spliced, from, middle.length);
      System.arraycopy(all, to, spliced, from + middle.length, all.length - to);
      return spliced;
    }
  }

  /** Pairs eagerly and keeps one record per key, which is enough for one-off keys. */
  static final class Join
      extends KeyedCoProcessFunction<
          String, Tuple2<String, String>, Tuple2<String, String>, byte[]> {
    private transient @Nullable ValueState<Tuple3<Boolean, Long, String>> waiting;

    @Override
    public void open(OpenContext context) {
      waiting =
          getRuntimeContext()
              .getState(
                  new ValueStateDescriptor<>(
                      "waiting",
                      Types.<Tuple3<Boolean, Long, String>>TUPLE(
                          Types.BOOLEAN, Types.LONG, Types.STRING)));
    }

    @Override
    public void processElement1(Tuple2<String, String> left, Context context, Collector<byte[]> out)
        throws IOException {
      meet(Tuple3.of(true, context.timestamp(), left.f1), context, out);
    }

    @Override
    public void processElement2(
        Tuple2<String, String> right, Context context, Collector<byte[]> out) throws IOException {
      meet(Tuple3.of(false, context.timestamp(), right.f1), context, out);
    }

    private void meet(Tuple3<Boolean, Long, String> record, Context context, Collector<byte[]> out)
        throws IOException {
      Tuple3<Boolean, Long, String> partner = requireNonNull(waiting).value();
      if (partner == null) {
        waiting.update(record);
        context.timerService().registerEventTimeTimer(record.f1 + Workload.JOIN_TIMEOUT);
        return;
      }
      waiting.clear();
      context.timerService().deleteEventTimeTimer(partner.f1 + Workload.JOIN_TIMEOUT);
      Tuple3<Boolean, Long, String> left = record.f0 ? record : partner;
      Tuple3<Boolean, Long, String> right = record.f0 ? partner : record;
      PeerOutput.get()
          .pair(context.getCurrentKey(), left.f1, left.f2, right.f1, right.f2)
          .passOn(out::collect);
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<byte[]> out)
        throws IOException {
      Tuple3<Boolean, Long, String> alone = requireNonNull(waiting).value();
      waiting.clear();
      PeerOutput.get()
          .unmatched(context.getCurrentKey(), alone.f1, alone.f0 ? "left" : "right", alone.f2);
    }
  }

  static final class WritePair
      extends ProcessJoinFunction<Tuple2<String, String>, Tuple2<String, String>, byte[]> {
    @Override
    public void processElement(
        Tuple2<String, String> left,
        Tuple2<String, String> right,
        Context context,
        Collector<byte[]> out)
        throws IOException {
      PeerOutput.get()
          .pair(
              left.f0, context.getLeftTimestamp(), left.f1, context.getRightTimestamp(), right.f1);
    }
  }
}
