package dev.tidemark.internal.format.text;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The common and combined log formats of web servers, also with a virtual host in front. */
public final class AccessLogFormat extends LineFormat {
  private static final long serialVersionUID = 1;
  private static final List<String> NAMES =
      List.of("client", "user", "time", "method", "path", "status", "bytes", "referrer", "agent");

  /** Its quantifiers are possessive, so no line takes more than linear time. */
  private static final Pattern LINE =
      Pattern.compile(
          ("(?s)(\\S++(?:(?<=,) \\S++)*+) \\S++ ([^\\[]++)\\[([^\\]]++)\\] REQUEST (\\d{3}|-) (\\d++|-)"
                  + "(?: QUOTED QUOTED(?:\\s.*+)?|\\s++[^\"].*+|\\s*+)")
              // Old servers do not escape a quote in the request.
              .replace("REQUEST", "\"((?:[^\"\\\\]++|\\\\.|\"(?! (?:\\d{3}|-) ))*+)\"")
              .replace("QUOTED", "\"((?:[^\"\\\\]++|\\\\.)*+)\""));

  private static final Pattern VIRTUAL_HOST = Pattern.compile("[\\w.-]++:\\d++ (?=\\S++ - )");
  private static final Pattern REQUEST = Pattern.compile("(?s)([A-Z-]++) (.+?)(?: HTTP/[\\d.]++)?");
  private static final Pattern ESCAPE = Pattern.compile("\\\\([\"\\\\])");

  @Override
  List<String> names() {
    return NAMES;
  }

  @Override
  public @Nullable List<String> split(String line) {
    Matcher host = VIRTUAL_HOST.matcher(line);
    Matcher parts =
        LINE.matcher(
            host.lookingAt() && !line.startsWith("- ", host.end())
                ? line.substring(host.end())
                : line);
    if (!parts.matches()) {
      return null;
    }
    String asked = unescape(parts.group(4));
    Matcher request = REQUEST.matcher(asked);
    boolean wellFormed = request.matches();
    return List.of(
        parts.group(1),
        parts.group(2).strip(),
        parts.group(3),
        wellFormed ? request.group(1) : "",
        wellFormed ? request.group(2) : asked,
        parts.group(5),
        parts.group(6).equals("-") ? "0" : parts.group(6),
        unescape(parts.group(7)),
        unescape(parts.group(8)));
  }

  private static String unescape(@Nullable String text) {
    return text == null ? "" : ESCAPE.matcher(text).replaceAll("$1");
  }

  @Override
  String mismatch() {
    return "not a line of an access log";
  }
}
