package dev.tidemark.internal.format.text;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Head;
import dev.tidemark.internal.record.BadInput;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lines whose fields are the named groups of {@code --pattern}, matched in linear time. */
public final class PatternFormat extends LineFormat {
  private static final long serialVersionUID = 1;
  private final Pattern pattern;
  private final List<String> names;

  public PatternFormat(String expression) {
    try {
      pattern = Pattern.compile(expression, Pattern.DOTALL);
    } catch (PatternSyntaxException e) {
      throw new BadInput(
          "--pattern is not a regular expression of RE2, which has no look-around and no back-references: "
              + e.getMessage(),
          e);
    }
    names =
        pattern.namedGroups().entrySet().stream()
            .sorted(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .toList();
    if (names.isEmpty()) {
      throw new BadInput("--pattern needs a named group for each field, such as (?<level>\\S+)");
    }
  }

  public static @Nullable Dialect recognise(Head head) {
    String expression = head.options.pattern();
    return expression == null ? null : head.in(new PatternFormat(expression));
  }

  @Override
  List<String> names() {
    return names;
  }

  @Override
  public @Nullable List<String> split(String line) {
    Matcher groups = pattern.matcher(line);
    return groups.find()
        ? names.stream().map(name -> Objects.toString(groups.group(name), "")).toList()
        : null;
  }

  @Override
  String mismatch() {
    return "the line does not match --pattern";
  }

  @Override
  public List<String> asOptions() {
    return List.of("--pattern", pattern.pattern());
  }
}
