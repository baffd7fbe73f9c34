package dev.tidemark.internal.format.detect;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.spelling.Conventions.DateOrder;
import dev.tidemark.internal.record.spelling.TimeSpellings;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** What dates such as {@code 01/05/24} say about the order of their parts. */
final class YearLastDates {
  private static final int LAST_DAY = 31;
  private static final int MOST_REMEMBERED = 100_000;

  private final String unit;
  private final Set<String> seen = new HashSet<>();
  private final Map<DateOrder, String> orders = new EnumMap<>(DateOrder.class);

  /** The first and last numbers seen in dates whose year has two digits. */
  private final BitSet shortFirsts = new BitSet();

  private final BitSet shortLasts = new BitSet();
  private String lastDate = "\n";
  private @Nullable String eitherOrder;
  private @Nullable String eitherYear;
  private boolean yearCannotBeFirst;
  private boolean any;

  /** Takes what the positions of records count. */
  YearLastDates(String unit) {
    this.unit = unit;
  }

  boolean hasAny() {
    return any;
  }

  void add(String time, long position) {
    // Another time of the same day says nothing new.
    if (time.startsWith(lastDate)) {
      return;
    }
    int space = time.lastIndexOf(' ', time.indexOf(':'));
    String day = space < 0 ? time : time.substring(0, space + 1);
    lastDate = space < 0 ? lastDate : day;
    if (seen.size() < MOST_REMEMBERED ? seen.add(day) : !seen.contains(day)) {
      Matcher date = TimeSpellings.YEAR_LAST.matcher(TimeSpellings.withoutWeekday(time));
      if (date.lookingAt()) {
        add(date, Unreadable.quote(time) + " at " + unit + " " + position);
      }
    }
  }

  private void add(Matcher date, String example) {
    any = true;
    int first = TimeSpellings.number(date, "a");
    int second = TimeSpellings.number(date, "b");
    yearCannotBeFirst |= second > 12 || TimeSpellings.number(date, "y") > LAST_DAY;
    if (date.group("y").length() == 2) {
      if (eitherYear == null) {
        eitherYear =
            "dates such as "
                + Unreadable.quote(date.group())
                + " are read with their year last; if it is first, give --time-format with a pattern that starts "
                + String.join(date.group("sign"), "yy", "MM", "dd");
      }
      shortFirsts.set(first);
      shortLasts.set(TimeSpellings.number(date, "y"));
    }
    if ((first > 12) != (second > 12)) {
      orders.putIfAbsent(first > 12 ? DateOrder.DMY : DateOrder.MDY, example);
    } else if (first != second
        && first <= 12
        && eitherOrder == null
        && !date.group("sign").equals(".")) {
      eitherOrder = example;
    }
  }

  /** Adds the findings of a later part of the input. */
  void addAll(YearLastDates later) {
    later.orders.forEach(orders::putIfAbsent);
    shortFirsts.or(later.shortFirsts);
    shortLasts.or(later.shortLasts);
    eitherOrder = eitherOrder == null ? later.eitherOrder : eitherOrder;
    eitherYear = eitherYear == null ? later.eitherYear : eitherYear;
    yearCannotBeFirst |= later.yearCannotBeFirst;
  }

  Optional<String> warning() {
    return Optional.ofNullable(yearCannotBeFirst ? null : eitherYear);
  }

  /** Throws {@link BadInput} if the dates disagree, or if all were seen and read two ways. */
  @Nullable DateOrder conclude(boolean whole) {
    if (shortLasts.cardinality() > shortFirsts.cardinality()
        && shortLasts.length() <= LAST_DAY + 1) {
      throw new BadInput(
          "the dates could have their two-digit year first; give --time-format, such as yy/MM/dd, or --date-order");
    }
    if (orders.size() > 1) {
      throw new BadInput(
          orders.get(DateOrder.DMY)
              + " has the day first, but "
              + orders.get(DateOrder.MDY)
              + " has the month first; choose with --date-order dmy|mdy");
    }
    if (orders.isEmpty() && eitherOrder != null && whole) {
      throw new BadInput(
          "the date "
              + eitherOrder
              + " could have the day or the month first, and no row settles it; say which with --date-order dmy|mdy");
    }
    return orders.isEmpty() ? null : orders.keySet().iterator().next();
  }
}
