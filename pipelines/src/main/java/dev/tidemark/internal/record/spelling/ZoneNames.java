package dev.tidemark.internal.record.spelling;

import dev.tidemark.internal.record.Unreadable;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneRules;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TimeZone;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The zones that follow a time as a word. An abbreviation stands for one offset, all year round.
 */
public final class ZoneNames {
  private static final Pattern OFFSET =
      Pattern.compile(
          "(UTC|GMT)?[-+](0\\d:?[0-5]\\d|1[0-4]:?(00|30|45))|(UTC|GMT)[-+]\\d\\d?|[-+](0\\d|1[0-4])");

  /** No amount is written like this. */
  private static final Pattern PLAIN_OFFSET = Pattern.compile("[-+](0\\d:?|1[0-4]:)(00|30|45)");

  /** In a log, GET is not the time of Georgia. */
  private static final Pattern ABBREVIATION = Pattern.compile("(?!GET)[A-Z]{2,4}T");

  /** Where an abbreviation has several meanings, all are listed. */
  private static final Map<String, List<ZoneId>> COMMON =
      table(
          """
      Z=Z UT=Z UTC=Z GMT=Z WET=Z WEST=+01 CET=+01 CEST=+02 MEZ=+01 MESZ=+02 EET=+02 EEST=+03
      MSK=Europe/Moscow TRT=+03 IDT=+03 WAT=+01 CAT=+02 SAST=+02 EAT=+03 PKT=+05 NPT=+05:45
      ICT=+07 WIB=+07 WITA=+08 WIT=+09 HKT=+08 SGT=+08 MYT=+08 PHT=+08 JST=+09 KST=+09
      AWST=+08 ACST=+09:30 ACDT=+10:30 AEST=+10 AEDT=+11 NZST=+12 NZDT=+13
      NST=-03:30 NDT=-02:30 ADT=-03 BRT=-03 BRST=-02 ART=-03 EST=-05 EDT=-04 CDT=-05
      MST=-07 MDT=-06 PST=-08 PDT=-07 AKST=-09 AKDT=-08 HST=-10 HDT=-09
      BST=+01,+06,+11 CST=-06,-05,+08 IST=+01,+02,+05:30 AST=-04,+03 GST=-02,+04
      SST=-11,+08 AMT=-04,+04 ECT=-05,+01
      """);

  private static final Map<String, String> REGIONS =
      ZoneId.getAvailableZoneIds().stream()
          .filter(id -> id.contains("/"))
          .collect(Collectors.toMap(ZoneNames::upper, id -> id));

  /** Loaded only for a name that is not common, since that takes a while. */
  private static final class Known {
    static final Map<String, Set<ZoneId>> ALL = new HashMap<>();

    static {
      for (String region : REGIONS.values()) {
        namesOf(ZoneId.of(region))
            .forEach(
                (name, offset) -> ALL.computeIfAbsent(name, unused -> new HashSet<>()).add(offset));
      }
    }
  }

  private final ZoneId given;
  private volatile @Nullable Map<String, ZoneOffset> own;

  /** The given zone settles what its own abbreviations mean. */
  ZoneNames(ZoneId given) {
    this.given = given;
  }

  /** Whether a cell is an offset, a region or an abbreviation. */
  public static boolean isZone(String cell) {
    return COMMON.containsKey(cell)
        || REGIONS.containsKey(upper(cell))
        || OFFSET.matcher(cell).matches()
        || (ABBREVIATION.matcher(cell).matches() && Known.ALL.containsKey(cell));
  }

  /** Whether a cell is an offset whatever the rest of its column holds. */
  public static boolean isPlainOffset(String cell) {
    return (cell.startsWith("+") || cell.startsWith("-")) && PLAIN_OFFSET.matcher(cell).matches();
  }

  /** Returns null for an unknown name, and throws {@link Unreadable} for an ambiguous one. */
  @Nullable ZoneId resolve(String written) {
    String name = upper(written);
    if (REGIONS.containsKey(name)) {
      return ZoneId.of(REGIONS.get(name));
    }
    if (OFFSET.matcher(name).matches()) {
      return ZoneId.of(name).normalized();
    }
    Collection<ZoneId> meanings = COMMON.get(name);
    if (meanings == null) {
      meanings = Known.ALL.getOrDefault(name, Set.of());
    }
    if (meanings.contains(given)) {
      return given;
    }
    Map<String, ZoneOffset> names = own;
    if (names == null) {
      names = given instanceof ZoneOffset ? Map.of() : namesOf(given);
      own = names;
    }
    if (names.containsKey(name)) {
      return names.get(name);
    }
    if (meanings.size() > 1) {
      throw Unreadable.concerningFile(
          "the zone name "
              + Unreadable.quote(written)
              + " stands for several offsets ("
              + meanings.stream().map(ZoneId::getId).sorted().collect(Collectors.joining(", "))
              + "); say which with --zone, as that offset or as a region such as Europe/London");
    }
    return meanings.isEmpty() ? null : meanings.iterator().next();
  }

  /** A region's short and long names, which describe its latest rules. */
  private static Map<String, ZoneOffset> namesOf(ZoneId region) {
    Map<String, ZoneOffset> names = new HashMap<>();
    ZoneRules rules = region.getRules();
    for (String season : List.of("2100-01-15T00:00:00Z", "2100-07-15T00:00:00Z")) {
      Instant time = Instant.parse(season);
      for (int style : new int[] {TimeZone.SHORT, TimeZone.LONG}) {
        names.put(
            upper(
                TimeZone.getTimeZone(region)
                    .getDisplayName(rules.isDaylightSavings(time), style, Locale.US)),
            rules.getOffset(time));
      }
    }
    return names;
  }

  private static Map<String, List<ZoneId>> table(String text) {
    return Pattern.compile("(\\w+)=(\\S+)")
        .matcher(text)
        .results()
        .collect(
            Collectors.toMap(
                entry -> entry.group(1),
                entry -> Stream.of(entry.group(2).split(",", -1)).map(ZoneId::of).toList()));
  }

  private static String upper(String name) {
    return name.toUpperCase(Locale.ROOT);
  }
}
