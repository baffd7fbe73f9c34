package dev.tidemark.internal.format.text;

import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Syslog lines: the traditional form, the same with an ISO 8601 time, and that of RFC 5424. */
public final class SyslogFormat extends LineFormat {
  private static final long serialVersionUID = 1;
  private static final List<String> NAMES = List.of("time", "host", "program", "message");
  private static final String PRIORITY = "(?s)(?:<\\d{1,3}>)?";
  private static final String ISO_TIME = "(\\d{4}-\\d\\d-\\d\\dT\\S++)";
  private static final String HOST = " ([\\w.:-]++) ";
  private static final String PROGRAM = "([^\\s:\\[]++)(?:\\[[^\\]]*+\\])?:(?: |$)";

  /** Only the traditional time marks a line as syslog even without a program. */
  private static final List<Pattern> FORMS =
      Stream.of(
              PRIORITY
                  + "([A-Z][a-z]{2} [ \\d]?\\d \\d\\d:\\d\\d:\\d\\d(?:\\.\\d++)?)(?! \\d{4} | [A-Z]{3,4} \\d{4}\\b)"
                  + HOST
                  + "(?:"
                  + PROGRAM
                  + ")?(.*+)",
              PRIORITY
                  + ISO_TIME
                  + "(?! (?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL|-\\d++:?\\d++) )"
                  + HOST
                  + PROGRAM
                  + "(.*+)",
              PRIORITY + "1 " + ISO_TIME + HOST + "(\\S++) \\S++ \\S++ (?:-(?: |$))?\\uFEFF?(.*+)")
          .map(Pattern::compile)
          .toList();

  @Override
  List<String> names() {
    return NAMES;
  }

  @Override
  public @Nullable List<String> split(String line) {
    for (Pattern form : FORMS) {
      Matcher parts = form.matcher(line);
      if (parts.matches()) {
        return List.of(
            parts.group(1), parts.group(2), Objects.toString(parts.group(3), ""), parts.group(4));
      }
    }
    return null;
  }

  @Override
  String mismatch() {
    return "not a line of syslog";
  }
}
