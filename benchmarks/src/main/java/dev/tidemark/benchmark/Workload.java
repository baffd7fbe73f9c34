package dev.tidemark.benchmark;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.input.Inputs;
import dev.tidemark.internal.kafka.KafkaSettings;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.time.Times;
import dev.tidemark.time.WatermarkStrategy;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.joda.time.Duration;

/**
 * One thing to measure.
 *
 * @param events how many records to compare with each peer on: against Flink, enough that start-up
 *     is about a fifth of our time. The slow peers get fewer.
 */
record Workload(String name, Kind kind, Data data, Mode mode, Map<Contestant, Long> events) {
  enum Kind {
    ORDER_TOTALS,
    ORDER_FUNCTION,
    ORDER_CHAIN,
    TIPS,
    SLIDING_TIPS,
    OWN_BLOCK,
    OWN_FUNCTION,
    OWN_ORDERED_FUNCTION,
    TIMEOUT,
    JOIN,
    INTERVAL
  }

  enum Data {
    FIFTY_KEYS,
    THOUSAND_KEYS,
    MILLION_KEYS,
    HOT_KEY,
    ONE_OFF_KEYS,
    ORDERS_CSV,
    ORDERS_JSON,
    ORDERS_PARQUET;

    boolean isOrders() {
      return this == ORDERS_CSV || this == ORDERS_JSON || this == ORDERS_PARQUET;
    }

    String extension() {
      return this == ORDERS_JSON ? "jsonl" : this == ORDERS_PARQUET ? "parquet" : "csv";
    }
  }

  enum Mode {
    REPLAY,
    ROCKSDB,
    /** On RocksDB with checkpoints, into a folder, exactly once. */
    DURABLE,
    WHOLE,
    /** From topic to topic, exactly once. */
    KAFKA
  }

  /**
   * The addresses of one run.
   *
   * @param scratch a new folder, for state
   */
  record Ends(List<String> inputs, String output, String scratch) {
    /** Reads what follows the workload's name in a peer's arguments. */
    static Ends of(String[] arguments) {
      return new Ends(List.of(arguments).subList(3, arguments.length), arguments[1], arguments[2]);
    }

    String arguments() {
      return output + " " + scratch + " " + String.join(" ", inputs);
    }
  }

  static final int PARALLELISM = 2;
  static final long BOUND = 10_000;
  static final long HOUR = 3_600_000;
  static final long SLIDE = 5000;
  static final long BURST_TIMEOUT = 60_000;
  static final long JOIN_TIMEOUT = 120_000;
  static final long CHECKPOINT_INTERVAL = 10_000;
  static final String FIELDS = " --key k --time t --parallelism " + PARALLELISM;
  private static final String ORDER_FIELDS =
      " --key " + Orders.KEY + " --time " + Orders.TIME + " --parallelism " + PARALLELISM;

  static final List<Workload> ALL =
      List.of(
          of("wide-csv", Kind.ORDER_TOTALS, Data.ORDERS_CSV, Mode.WHOLE)
              .over(Contestant.DUCKDB, 12),
          of("json", Kind.ORDER_TOTALS, Data.ORDERS_JSON, Mode.WHOLE).over(Contestant.DUCKDB, 10),
          of("parquet", Kind.ORDER_TOTALS, Data.ORDERS_PARQUET, Mode.WHOLE)
              .over(Contestant.DUCKDB, 20),
          of("json-kafka", Kind.ORDER_TOTALS, Data.ORDERS_JSON, Mode.KAFKA)
              .over(Contestant.FLINK_SQL, 10),
          of("json-function", Kind.ORDER_FUNCTION, Data.ORDERS_JSON, Mode.REPLAY)
              .over(Contestant.FLINK, 10),
          of("chain", Kind.ORDER_CHAIN, Data.ORDERS_JSON, Mode.REPLAY).over(Contestant.FLINK, 10),
          of("hourly-tips", Kind.TIPS, Data.THOUSAND_KEYS, Mode.REPLAY)
              .over(Contestant.FLINK, 200)
              .over(Contestant.BEAM, 8),
          of("timeout-count", Kind.TIMEOUT, Data.THOUSAND_KEYS, Mode.REPLAY)
              .over(Contestant.FLINK, 200)
              .over(Contestant.BEAM, 8),
          of("join", Kind.JOIN, Data.ONE_OFF_KEYS, Mode.REPLAY)
              .over(Contestant.FLINK, 20)
              .over(Contestant.BEAM, 2),
          of("million-keys", Kind.TIPS, Data.MILLION_KEYS, Mode.REPLAY).over(Contestant.FLINK, 20),
          of("own-block", Kind.OWN_BLOCK, Data.THOUSAND_KEYS, Mode.REPLAY)
              .over(Contestant.FLINK, 200),
          of("own-function", Kind.OWN_FUNCTION, Data.THOUSAND_KEYS, Mode.REPLAY)
              .over(Contestant.FLINK, 40),
          of("own-function-ordered", Kind.OWN_ORDERED_FUNCTION, Data.THOUSAND_KEYS, Mode.REPLAY)
              .over(Contestant.FLINK, 40),
          of("sliding", Kind.SLIDING_TIPS, Data.FIFTY_KEYS, Mode.REPLAY)
              .over(Contestant.FLINK_SQL, 1),
          of("hot-key", Kind.TIPS, Data.HOT_KEY, Mode.REPLAY).over(Contestant.FLINK, 200),
          of("rocksdb", Kind.JOIN, Data.ONE_OFF_KEYS, Mode.ROCKSDB).over(Contestant.FLINK, 4),
          of("durable-join", Kind.JOIN, Data.ONE_OFF_KEYS, Mode.DURABLE).over(Contestant.FLINK, 4),
          of("whole-file", Kind.TIPS, Data.THOUSAND_KEYS, Mode.WHOLE)
              .over(Contestant.FLINK, 200)
              .over(Contestant.DUCKDB, 200),
          of("kafka", Kind.TIPS, Data.THOUSAND_KEYS, Mode.KAFKA)
              .over(Contestant.FLINK, 60)
              .over(Contestant.KAFKA_STREAMS, 8),
          of("interval-join", Kind.INTERVAL, Data.ONE_OFF_KEYS, Mode.REPLAY)
              .over(Contestant.FLINK, 6));

  private static Workload of(String name, Kind kind, Data data, Mode mode) {
    return new Workload(name, kind, data, mode, Map.of());
  }

  private Workload over(Contestant peer, long millions) {
    Map<Contestant, Long> more = new TreeMap<>(events);
    more.put(peer, millions * 1_000_000);
    return new Workload(name, kind, data, mode, more);
  }

  static Workload named(String name) {
    return ALL.stream()
        .filter(workload -> workload.name.equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no workload '"
                        + name
                        + "'; there are latency, capacity, runners and "
                        + ALL.stream().map(Workload::name).toList()));
  }

  /** Orders that are read whole are one file, which each contestant must divide itself. */
  int files() {
    return data.isOrders() && mode == Mode.WHOLE ? 1 : 2;
  }

  boolean hasTwoSides() {
    return data == Data.ONE_OFF_KEYS;
  }

  boolean isExactlyOnce() {
    return mode == Mode.DURABLE || mode == Mode.KAFKA;
  }

  /** The command line of the shipped jar. */
  String command(Ends ends) {
    String own = "run --jar " + Processes.PEERS + " ";
    String job =
        switch (kind) {
          case ORDER_TOTALS -> "window --size 1h --aggregate count,sum(amount)";
          case ORDER_FUNCTION -> own + Revenue.class.getName();
          case ORDER_CHAIN -> own + PriceChanges.class.getName();
          case TIPS -> "hourly-tips --value v";
          case SLIDING_TIPS -> "hourly-tips --value v --slide " + SLIDE + "ms";
          case OWN_BLOCK -> own + OwnBlock.class.getName();
          case OWN_FUNCTION -> own + OwnFunction.class.getName();
          case OWN_ORDERED_FUNCTION -> own + OwnFunction.class.getName() + " --ordered";
          case TIMEOUT -> "timeout-count --timeout " + BURST_TIMEOUT + "ms";
          case JOIN -> "join --timeout " + JOIN_TIMEOUT + "ms";
          case INTERVAL -> "interval-join --lower 0s --upper " + JOIN_TIMEOUT + "ms";
        };
    String durable =
        " --output "
            + ends.output()
            + " --state-dir "
            + ends.scratch()
            + " --checkpoint-interval "
            + CHECKPOINT_INTERVAL
            + "ms";
    return job
        + (data.isOrders() ? ORDER_FIELDS : FIELDS)
        + (hasTwoSides()
            ? " --left " + ends.inputs().get(0) + " --right " + ends.inputs().get(1)
            : " --input " + String.join(" --input ", ends.inputs()))
        + (mode == Mode.WHOLE ? "" : " --out-of-orderness " + BOUND + "ms")
        + switch (mode) {
          case REPLAY, WHOLE -> "";
          case ROCKSDB -> " --state-backend rocksdb";
          case DURABLE -> durable;
          case KAFKA ->
              durable
                  + " --state-backend heap --stop-at-end"
                  + (data.isOrders() ? "" : " --columns k,t,v");
        };
  }

  private Selection selection() {
    return new Selection(
        List.of(Selection.Field.of("key", "k")),
        Selection.Field.of("time", "t"),
        kind == Kind.TIMEOUT || hasTwoSides() ? null : Selection.Field.of("value", "v"),
        true,
        null,
        List.of(),
        List.of("k", "t", "v"));
  }

  /** Reads a topic's values with that command's parser. It is for one thread. */
  Function<byte[], ParsedRecord> valueParser() {
    MessageParser parser = new MessageParser(ReadOptions.DETECT, selection());
    return value -> requireNonNull(parser.parse(new Frame(value, 0, null), Times.START, 0).event());
  }

  /** Opens an input with the same parser, fields and watermarks as that command. */
  Input open(String address) {
    InputSpec spec =
        new InputSpec(
            selection(),
            ReadOptions.DETECT,
            mode != Mode.WHOLE,
            WatermarkStrategy.boundedDisorder(Duration.millis(BOUND)),
            HOUR,
            Times.NEVER);
    return Inputs.open(
        address, spec, KafkaSettings.reading(Map.of(), true), InputStream.nullInputStream());
  }
}
