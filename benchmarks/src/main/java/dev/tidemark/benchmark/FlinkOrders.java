package dev.tidemark.benchmark;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.api.java.tuple.Tuple4;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.file.src.FileSource;
import org.apache.flink.connector.file.src.reader.SimpleStreamFormat;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** The workloads on JSON orders as DataStream jobs, behind Flink's file source and Jackson. */
@SuppressWarnings("SameNameButDifferent") // Each Flink function has a Context of its own.
final class FlinkOrders {
  /** Customer, city, time in microseconds, and cents. */
  private static final TypeInformation<Tuple4<String, String, Long, Long>> ORDER =
      Types.TUPLE(Types.STRING, Types.STRING, Types.LONG, Types.LONG);

  private FlinkOrders() {}

  /** {@link Revenue}. */
  static DataStream<byte[]> revenue(StreamExecutionEnvironment flink, Workload.Ends ends) {
    return read(flink, ends, true)
        .map(order -> Tuple2.of(order.f0, order.f3), FlinkPeer.TIP)
        .keyBy(order -> order.f0, Types.STRING)
        .process(new FlinkFunctions.SumByHour());
  }

  /** {@link PriceChanges} up to its window. */
  static KeyedStream<Tuple2<String, Long>, String> changes(
      StreamExecutionEnvironment flink, Workload.Ends ends) {
    return read(flink, ends, false)
        .keyBy(order -> order.f0, Types.STRING)
        .process(new SortThenCompare(), FlinkPeer.TIP)
        .keyBy(change -> change.f0, Types.STRING);
  }

  private static DataStream<Tuple4<String, String, Long, Long>> read(
      StreamExecutionEnvironment flink, Workload.Ends ends, boolean timesQuantity) {
    return flink.fromSource(
        FileSource.forRecordStreamFormat(
                new JsonLines(timesQuantity),
                ends.inputs().stream().map(Path::new).toArray(Path[]::new))
            .build(),
        WatermarkStrategy.<Tuple4<String, String, Long, Long>>forBoundedOutOfOrderness(
                Duration.ofMillis(Workload.BOUND))
            .withTimestampAssigner((order, unused) -> order.f2 / 1000),
        "orders");
  }

  record Order(
      @JsonProperty(Orders.TIME) String time,
      String customer,
      String city,
      BigDecimal amount,
      long quantity) {}

  /** One parser reads the whole file, which is faster than one for each line. */
  private static final class JsonLines
      extends SimpleStreamFormat<Tuple4<String, String, Long, Long>> {
    private static final ObjectReader JSON =
        new ObjectMapper()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .readerFor(Order.class);

    private final boolean timesQuantity;

    JsonLines(boolean timesQuantity) {
      this.timesQuantity = timesQuantity;
    }

    @Override
    public Reader<Tuple4<String, String, Long, Long>> createReader(
        Configuration config, FSDataInputStream in) throws IOException {
      MappingIterator<Order> orders = JSON.readValues(in);
      return new Reader<>() {
        @Override
        public @Nullable Tuple4<String, String, Long, Long> read() throws IOException {
          return orders.hasNextValue() ? slim(orders.nextValue()) : null;
        }

        @Override
        public void close() throws IOException {
          orders.close();
        }
      };
    }

    private Tuple4<String, String, Long, Long> slim(Order order) {
      LocalDateTime time = LocalDateTime.parse(order.time(), Orders.TIME_FORMAT);
      long cents = order.amount().movePointRight(2).longValueExact();
      return Tuple4.of(
          order.customer(),
          order.city(),
          time.toEpochSecond(ZoneOffset.UTC) * 1_000_000 + time.get(ChronoField.MICRO_OF_SECOND),
          timesQuantity ? cents * order.quantity() : cents);
    }

    @Override
    public TypeInformation<Tuple4<String, String, Long, Long>> getProducedType() {
      return ORDER;
    }
  }

  /** Keeps the waiting orders by their millisecond, each with a timer, as Flink's own sort does. */
  private static final class SortThenCompare
      extends KeyedProcessFunction<
          String, Tuple4<String, String, Long, Long>, Tuple2<String, Long>> {
    private transient @Nullable MapState<Long, List<Tuple4<String, String, Long, Long>>> waiting;
    private transient @Nullable ValueState<Long> last;

    @Override
    public void open(OpenContext context) {
      waiting =
          getRuntimeContext()
              .getMapState(new MapStateDescriptor<>("waiting", Types.LONG, Types.LIST(ORDER)));
      last = getRuntimeContext().getState(new ValueStateDescriptor<>("last", Types.LONG));
    }

    @Override
    public void processElement(
        Tuple4<String, String, Long, Long> order,
        Context context,
        Collector<Tuple2<String, Long>> out)
        throws Exception {
      List<Tuple4<String, String, Long, Long>> same =
          requireNonNull(waiting).get(context.timestamp());
      if (same == null) {
        same = new ArrayList<>(1);
        waiting.put(context.timestamp(), same);
        context.timerService().registerEventTimeTimer(context.timestamp());
      }
      same.add(order.copy());
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Tuple2<String, Long>> out)
        throws Exception {
      List<Tuple4<String, String, Long, Long>> due = requireNonNull(waiting).get(time);
      waiting.remove(time);
      due.sort(Comparator.comparing(order -> order.f2));
      for (Tuple4<String, String, Long, Long> order : due) {
        Long before = requireNonNull(last).value();
        last.update(order.f3);
        out.collect(Tuple2.of(order.f1, before == null ? 0 : Math.abs(order.f3 - before)));
      }
    }
  }
}
