package dev.tidemark.internal.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.record.BadInput;
import java.io.Serializable;
import java.net.URLDecoder;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import org.postgresql.Driver;

/** How to reach a database. The password stays out of its address, and so out of every message. */
final class Database implements Serializable {
  private static final long serialVersionUID = 1;
  static final String PREFIX = "jdbc:postgresql:";

  /** A connection that hangs must end in time, so that another can be tried. */
  private static final Map<String, String> DEFAULTS =
      Map.of(
          "ApplicationName", "tidemark",
          "connectTimeout", "5",
          "loginTimeout", "10",
          "socketTimeout", "120",
          "tcpKeepAlive", "true",
          "reWriteBatchedInserts", "true");

  private final String address;
  private final Properties properties = new Properties();

  /** Throws {@link BadInput}. */
  Database(String url, Map<String, String> environment) {
    String[] parts = url.split("\\?", 2);
    address = parts[0];
    properties.putAll(DEFAULTS);
    for (String name : List.of("user", "password")) {
      Optional.ofNullable(environment.get("PG" + name.toUpperCase(Locale.ROOT)))
          .ifPresent(value -> properties.put(name, value));
    }
    try {
      for (String setting : parts.length == 1 ? new String[0] : parts[1].split("&", -1)) {
        String[] pair = setting.split("=", 2);
        properties.put(pair[0], pair.length == 1 ? "" : URLDecoder.decode(pair[1], UTF_8));
      }
    } catch (IllegalArgumentException e) {
      throw new BadInput("a % in the settings of the --output must be written as %25");
    }
    if (!address.matches(PREFIX + "//[\\w.:,\\[\\]-]+/[^/@;=&]+")
        || Driver.parseURL(address, null) == null) {
      throw new BadInput(
          "--output takes a database as jdbc:postgresql://HOST:PORT/DATABASE?user=NAME, with any password in PGPASSWORD or as &password=");
    }
  }

  String name() {
    return address.substring(address.lastIndexOf('/') + 1);
  }

  Connection connect() throws SQLException {
    Connection connection = requireNonNull(new Driver().connect(address, properties));
    connection.setAutoCommit(false);
    return connection;
  }

  /** Whether waiting may help: the server is down, starting, full, read-only or in a deadlock. */
  static boolean isOutage(SQLException e) {
    return stateOf(e).matches("(08|40|53|57|58).*|25006|55P03") && !stateOf(e).equals("08004");
  }

  /** Whether the fault lies with a row: its values, its names, or a rule of its table. */
  static boolean refusesRow(SQLException e) {
    return stateOf(e).matches("(22|23|44|54|P0).*|42701|428C9");
  }

  private static String stateOf(SQLException e) {
    return Objects.toString(e.getSQLState(), "");
  }

  static String reasonOf(SQLException e) {
    SQLException cause = e.getNextException() == null ? e : e.getNextException();
    return String.valueOf(cause.getMessage())
        .lines()
        .findFirst()
        .orElse("")
        .replaceFirst("^(ERROR|FATAL): ", "");
  }

  @Override
  public String toString() {
    return address;
  }
}
