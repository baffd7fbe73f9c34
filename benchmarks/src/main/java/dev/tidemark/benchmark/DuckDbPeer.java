package dev.tidemark.benchmark;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Collectors;

/** Hourly sums of whole files in DuckDB, which reads them with its own parser. */
public final class DuckDbPeer {
  /** In place of a workload's name, asks for a CSV file of orders to be copied to Parquet. */
  static final String CONVERT = "convert";

  private static final String SUMS =
      "SELECT %s, epoch_ms(%s) // 3600000, sum(%s), count(*) FROM %s GROUP BY ALL";
  private static final String NARROW =
      """
      read_csv([%s], header = true, auto_detect = false,
               columns = {'k': 'VARCHAR', 't': 'TIMESTAMP', 'v': 'DECIMAL(18, 2)'})
      """;
  private static final String CSV =
      """
      read_csv([%s], header = true, auto_detect = false,
               columns = {'order_id': 'BIGINT', 'created_at': 'TIMESTAMP', 'customer': 'VARCHAR',
                          'name': 'VARCHAR', 'address': 'VARCHAR', 'city': 'VARCHAR',
                          'amount': 'DECIMAL(18, 2)', 'quantity': 'INTEGER', 'page': 'VARCHAR'})
      """;
  private static final String JSON =
      """
      read_ndjson([%s], columns = {'created_at': 'TIMESTAMP', 'customer': 'VARCHAR',
                                   'amount': 'DECIMAL(18, 2)'})
      """;

  private DuckDbPeer() {}

  /** Takes a workload's name and its ends. */
  public static void main(String[] arguments) throws Exception {
    try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
        Statement sql = duckDb.createStatement()) {
      sql.execute("SET threads = " + Workload.PARALLELISM);
      if (arguments[0].equals(CONVERT)) {
        sql.execute(
            "COPY (FROM %s) TO %s (FORMAT parquet)"
                .formatted(CSV.formatted(quoted(arguments[1])), quoted(arguments[2])));
        return;
      }
      Workload.Data data = Workload.named(arguments[0]).data();
      try (ResultSet hour = sql.executeQuery(query(data, Workload.Ends.of(arguments).inputs()))) {
        while (hour.next()) {
          long end = (hour.getLong(2) + 1) * Workload.HOUR;
          if (data.isOrders()) {
            PeerOutput.get().totals(hour.getString(1), end, hour.getBigDecimal(3), hour.getLong(4));
          } else {
            PeerOutput.get().tips(hour.getString(1), end, hour.getBigDecimal(3), hour.getLong(4));
          }
        }
      }
    }
    PeerOutput.finish();
  }

  private static String query(Workload.Data data, List<String> files) {
    String reader =
        switch (data) {
          case ORDERS_CSV -> CSV;
          case ORDERS_JSON -> JSON;
          case ORDERS_PARQUET -> "read_parquet([%s])";
          default -> NARROW;
        };
    String table =
        reader.formatted(files.stream().map(DuckDbPeer::quoted).collect(Collectors.joining(", ")));
    return data.isOrders()
        ? SUMS.formatted(Orders.KEY, Orders.TIME, "amount", table)
        : SUMS.formatted("k", "t", "v", table);
  }

  private static String quoted(String text) {
    return "'" + text.replace("'", "''") + "'";
  }
}
