package dev.tidemark.internal.record.spelling;

import java.io.Serializable;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * How an input spells its times and numbers. A value that depends on something still null is
 * rejected.
 *
 * @param year the year of times that name none
 */
public record Conventions(
    @Nullable String timeFormat,
    ZoneId zone,
    @Nullable DateOrder dateOrder,
    @Nullable ClockChange clockChange,
    @Nullable Decimal decimal,
    @Nullable Integer year)
    implements Serializable {
  public static final Conventions DETECT = new Conventions(null, ZoneOffset.UTC, null, null, null);

  public Conventions(
      @Nullable String timeFormat,
      ZoneId zone,
      @Nullable DateOrder dateOrder,
      @Nullable ClockChange clockChange,
      @Nullable Decimal decimal) {
    this(timeFormat, zone, dateOrder, clockChange, decimal, null);
  }

  public enum DateOrder {
    DMY,
    MDY
  }

  /** Which instant a local time means when a clock change repeats or skips it. */
  public enum ClockChange {
    EARLIER,
    LATER
  }

  public enum Decimal {
    POINT,
    COMMA
  }

  public Conventions with(@Nullable DateOrder newOrder, @Nullable Decimal newDecimal) {
    return new Conventions(timeFormat, zone, newOrder, clockChange, newDecimal, year);
  }

  public Conventions withoutTimeFormat() {
    return new Conventions(null, zone, dateOrder, clockChange, decimal, year);
  }

  Conventions withYear(int newYear) {
    return new Conventions(timeFormat, zone, dateOrder, clockChange, decimal, newYear);
  }

  /** For a first look at times, before the order of their days and months is known. */
  public Conventions withAnyDateOrder() {
    return dateOrder == null ? with(DateOrder.DMY, decimal) : this;
  }
}
