package dev.tidemark.benchmark;

import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.time.ZoneOffset;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;

/** Sums in Flink SQL, which slices windows and sums in two phases. */
public final class FlinkSqlPeer {
  private static final String QUERY =
      """
      SELECT f0, CAST(window_end AS TIMESTAMP_LTZ(3)), SUM(f1), COUNT(*)
      FROM TABLE(HOP(TABLE tips, DESCRIPTOR(rowtime), INTERVAL '%d' SECOND, INTERVAL '1' HOUR))
      GROUP BY f0, window_start, window_end
      """;

  private static final String ORDERS =
      """
      CREATE TABLE orders (
        customer STRING, created_at TIMESTAMP(3), amount DECIMAL(18, 2),
        WATERMARK FOR created_at AS created_at - INTERVAL '%d' SECOND)
      WITH ('connector' = 'kafka', 'properties.bootstrap.servers' = '%s', 'topic' = '%s',
            'properties.isolation.level' = 'read_committed', 'format' = 'json',
            'scan.startup.mode' = 'earliest-offset', 'scan.bounded.mode' = 'latest-offset')
      """;
  private static final String TOTALS =
      """
      SELECT customer, CAST(window_end AS TIMESTAMP_LTZ(3)), SUM(amount), COUNT(*)
      FROM TABLE(TUMBLE(TABLE orders, DESCRIPTOR(created_at), INTERVAL '1' HOUR))
      GROUP BY customer, window_start, window_end
      """;

  private FlinkSqlPeer() {}

  /** Takes a workload's name and its ends. */
  public static void main(String[] arguments) throws Exception {
    Workload workload = Workload.named(arguments[0]);
    Workload.Ends ends = Workload.Ends.of(arguments);
    StreamExecutionEnvironment flink = FlinkPeer.environment(workload, ends);
    StreamTableEnvironment sql = StreamTableEnvironment.create(flink);
    sql.getConfig().setLocalTimeZone(ZoneOffset.UTC);
    sql.getConfig().set("table.optimizer.agg-phase-strategy", "TWO_PHASE");
    if (workload.data().isOrders()) {
      sumOrders(sql, ends);
    } else {
      sumTips(flink, sql, workload, ends);
    }
    flink.execute();
    PeerOutput.finish();
  }

  private static void sumOrders(StreamTableEnvironment sql, Workload.Ends ends) {
    URI topic = URI.create(ends.inputs().get(0));
    sql.executeSql(
        ORDERS.formatted(
            Workload.BOUND / 1000, topic.getAuthority(), topic.getPath().substring(1)));
    PeerOutput.keepForSink();
    sql.toDataStream(sql.sqlQuery(TOTALS))
        .flatMap(FlinkSqlPeer::writeTotals, TypeInformation.of(byte[].class))
        .sinkTo(FlinkConnectors.topic(ends));
  }

  private static void writeTotals(Row window, Collector<byte[]> out) throws IOException {
    PeerOutput.get()
        .totals(
            window.getFieldAs(0),
            window.<java.time.Instant>getFieldAs(1).toEpochMilli(),
            window.getFieldAs(2),
            window.<Long>getFieldAs(3))
        .passOn(out::collect);
  }

  private static void sumTips(
      StreamExecutionEnvironment flink,
      StreamTableEnvironment sql,
      Workload workload,
      Workload.Ends ends) {
    sql.createTemporaryView(
        "tips",
        FlinkPeer.read(
            flink,
            ends.inputs().stream().map(workload::open).toList(),
            FlinkPeer::tipOf,
            FlinkPeer.TIP),
        Schema.newBuilder()
            .columnByMetadata("rowtime", "TIMESTAMP_LTZ(3)")
            .watermark("rowtime", "SOURCE_WATERMARK()")
            .build());
    sql.toDataStream(sql.sqlQuery(QUERY.formatted(Workload.SLIDE / 1000)))
        .map(FlinkSqlPeer::write)
        .sinkTo(new DiscardingSink<>());
  }

  private static Boolean write(Row window) throws IOException {
    PeerOutput.get()
        .tips(
            window.getFieldAs(0),
            window.<java.time.Instant>getFieldAs(1).toEpochMilli(),
            BigDecimal.valueOf(window.<Long>getFieldAs(2), 2),
            window.<Long>getFieldAs(3));
    return true;
  }
}
