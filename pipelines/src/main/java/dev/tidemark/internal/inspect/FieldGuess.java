package dev.tidemark.internal.inspect;

import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.SplitReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Guesses the time and key of an input from its first record. The guess is shown, and no job uses
 * it.
 */
public record FieldGuess(List<Json.Member> fields) {
  private static final List<String> USUAL_KEYS =
      List.of("driverid", "hack_license", "client", "key", "user", "user_id");
  private static final Pattern TIME_NAME =
      Pattern.compile("(?i)(event|start)?_?time(stamp)?|ts|at");
  private static final Pattern DATE =
      Pattern.compile("\\d{1,4}[-/.]\\d\\d?[-/.]\\d.*|.*\\d:\\d\\d.*");
  private static final Pattern DATE_ALONE = Pattern.compile("\\d{1,4}[-/.]\\w{1,3}[-/.]\\d{1,4}");
  private static final Pattern CLOCK_ALONE =
      Pattern.compile("\\d\\d?:\\d\\d[\\d:.,]*( ?[AaPp][Mm])?");
  private static final Pattern TIME_IN_NAME = Pattern.compile("(?i).*(time|date|_at$|_ts$).*");

  /** Seconds, or their parts, between 2001 and 2033. */
  private static final Pattern RECENT_EPOCH = Pattern.compile("1\\d{9}(\\d{3}){0,3}(\\.\\d+)?");

  private static final Pattern ID_NAME = Pattern.compile("(?i).*(id|key|number|phone)");

  public static FieldGuess of(Input input) throws IOException {
    for (int part = 0; part < input.parts(); part++) {
      try (SplitReader splitReader = input.open(part, null)) {
        while (!splitReader.ended()) {
          List<ParsedRecord> events = splitReader.poll().events();
          if (!events.isEmpty()) {
            return new FieldGuess(flatten("", events.get(0).json()));
          }
        }
      }
    }
    return new FieldGuess(List.of());
  }

  /** The outer fields come first, and then those of nested objects by their dotted paths. */
  private static List<Json.Member> flatten(String prefix, String object) {
    List<Json.Member> outer = new ArrayList<>();
    List<Json.Member> nested = new ArrayList<>();
    for (Json.Member member : Json.members(object)) {
      if (!member.isString() && member.text().startsWith("{")) {
        nested.addAll(flatten(prefix + member.name() + ".", member.text()));
      } else {
        outer.add(new Json.Member(prefix + member.name(), member.text(), member.isString()));
      }
    }
    outer.addAll(nested);
    return outer;
  }

  public List<String> names() {
    return fields.stream().map(Json.Member::name).toList();
  }

  public Optional<String> time() {
    return first(field -> CLOCK_ALONE.matcher(field.text()).matches())
        .flatMap(
            clock ->
                first(field -> DATE_ALONE.matcher(field.text()).matches())
                    .map(date -> date + "," + clock))
        .filter(
            both ->
                both.toLowerCase(Locale.ROOT).contains("time")
                    && first(
                            field ->
                                TIME_NAME.matcher(field.name()).matches()
                                    && !CLOCK_ALONE.matcher(field.text()).matches())
                        .isEmpty())
        .or(() -> first(field -> TIME_NAME.matcher(field.name()).matches()))
        .or(() -> first(field -> field.isString() && DATE.matcher(field.text()).matches()))
        .or(() -> first(field -> TIME_IN_NAME.matcher(field.name()).matches() && isEpoch(field)))
        .or(() -> first(field -> !ID_NAME.matcher(field.name()).matches() && isEpoch(field)))
        .or(() -> first(field -> TIME_IN_NAME.matcher(field.name()).matches()));
  }

  private static boolean isEpoch(Json.Member field) {
    return RECENT_EPOCH.matcher(field.text()).matches();
  }

  public Optional<String> key() {
    return first(field -> USUAL_KEYS.contains(field.name().toLowerCase(Locale.ROOT)));
  }

  private Optional<String> first(Predicate<Json.Member> fits) {
    return fields.stream().filter(fits).map(Json.Member::name).findFirst();
  }
}
