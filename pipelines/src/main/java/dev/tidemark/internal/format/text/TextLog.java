package dev.tidemark.internal.format.text;

import dev.tidemark.internal.format.Head;
import java.util.List;
import java.util.regex.Pattern;

/** What the first lines say about being a log: a time, perhaps some fixed words, and free text. */
final class TextLog {
  private static final String TIME = "\\d{4}[-/]\\d\\d[-/]\\d\\d[ T]\\d\\d:\\d\\d:\\d\\d";
  private static final Pattern TIME_THEN_WORD =
      Pattern.compile(TIME + "([.,]\\d++)?(Z|[-+]\\d\\d:?\\d\\d)? ++[^\\s,;|]");
  private static final Pattern COMMA_MILLISECONDS = Pattern.compile(TIME + ",\\d{3} ");
  private static final Pattern LEVEL =
      Pattern.compile(
          "(\\S++ ++){1,6}\\[?(TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|SEVERE|FATAL|CRITICAL)[\\]: ]");

  private final List<String> lines;

  TextLog(Head head) {
    lines = head.lines();
  }

  /** With a time on the first line, there is no header. */
  boolean startsWithTimes() {
    return most(TIME_THEN_WORD) && TIME_THEN_WORD.matcher(lines.get(0)).lookingAt();
  }

  /** As in {@code 10:00:00,250 INFO}, where the comma is no delimiter. */
  boolean hasCommaMilliseconds() {
    return count(COMMA_MILLISECONDS) == count(TIME_THEN_WORD);
  }

  boolean hasLevels() {
    return most(LEVEL);
  }

  private boolean most(Pattern start) {
    return count(start) * 2 > lines.size();
  }

  private long count(Pattern start) {
    return lines.stream().filter(line -> start.matcher(line).lookingAt()).count();
  }
}
