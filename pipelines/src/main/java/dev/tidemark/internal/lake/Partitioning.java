package dev.tidemark.internal.lake;

import java.io.Serializable;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.List;

/** The folders into which rows go by their event time, named as Hive names them. */
public record Partitioning(Unit unit, ZoneId zone) implements Serializable {
  private static final String NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

  /** How much time one folder holds. */
  public enum Unit {
    HOUR,
    DAY
  }

  /** A global window's result has no time. */
  List<String> foldersOf(long time) {
    OffsetDateTime local = java.time.Instant.ofEpochMilli(time).atZone(zone).toOffsetDateTime();
    boolean known = local.getYear() >= 1 && local.getYear() <= 9999;
    String date = "date=" + (known ? local.toLocalDate() : NO_VALUE);
    return unit == Unit.DAY
        ? List.of(date)
        : List.of(
            date,
            "hour=" + (known ? (local.getHour() < 10 ? "0" : "") + local.getHour() : NO_VALUE));
  }
}
