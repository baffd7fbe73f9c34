package dev.tidemark.internal.format.detect;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.spelling.Count;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What times that are plain numbers may count, other than seconds and their parts since 1970. */
final class OtherCounts {
  private static final Pattern SPREADSHEET_DAY = Pattern.compile("[3-5]\\d{4}([.,]\\d+)?");
  private static final Pattern COMPACT_DAY =
      Pattern.compile("(19|20)\\d\\d(0[1-9]|1[0-2])[0-3]\\d([0-2]\\d([0-5]\\d(\\d{5})?)?)?");

  private @Nullable String dayNumber;
  private boolean otherThanDays;
  private @Nullable String ticks;
  private boolean otherThanTicks;

  void add(String time, String where) {
    Count likely = Count.likelyFor(time);
    otherThanTicks |= likely == null && !time.isEmpty();
    if (likely != null && ticks == null) {
      ticks =
          "times such as "
              + Unreadable.quote(time)
              + " are read as nanoseconds since 1970; if they come from "
              + (likely == Count.TICKS ? ".NET" : "Windows")
              + ", give --time-format "
              + likely.option();
    }
    if (otherThanDays) {
      return;
    }
    if (SPREADSHEET_DAY.matcher(time).matches() || COMPACT_DAY.matcher(time).matches()) {
      dayNumber = dayNumber == null ? Unreadable.quote(time) + where : dayNumber;
    } else {
      otherThanDays = time.chars().anyMatch(Character::isDigit);
    }
  }

  Optional<String> warning() {
    return Optional.ofNullable(otherThanTicks ? null : ticks);
  }

  /** Throws {@link BadInput} if every time could be a date. */
  void refuseDays() {
    if (dayNumber != null && !otherThanDays) {
      throw new BadInput(
          "the time "
              + dayNumber
              + " could be a date or a count since 1970; say which with --time-format excel, s, ms or a pattern such as yyyyMMdd");
    }
  }
}
