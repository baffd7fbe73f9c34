package dev.tidemark.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.Json;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns output lines into CSV rows. A whole record becomes one cell of JSON. */
public final class Csv {
  private static final Pattern FORMULA =
      Pattern.compile("[\\t\\r\\n]|[\\s\\h]*[-=+@\uFF1D\uFF0B\uFF0D\uFF20]");
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\t\\r\\n]|^ | $");

  private Csv() {}

  public static byte[] of(Chunk chunk, boolean withHeader) {
    List<String> lines = chunk.lines();
    return lines.stream()
        .map(Csv::row)
        .collect(Collectors.joining("", withHeader ? header(lines.get(0)) : "", ""))
        .getBytes(UTF_8);
  }

  private static String header(String line) {
    return row(Json.members(line).stream().map(Json.Member::name));
  }

  /** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
  private static String row(String line) {
    return row(
        Json.members(line).stream()
            .map(
                member ->
                    !member.isString()
                        ? (member.text().equals("null") ? "" : member.text())
                        : FORMULA.matcher(member.text()).lookingAt()
                            ? "'" + member.text()
                            : member.text()));
  }

  private static String row(Stream<String> cells) {
    return cells
        .map(
            cell ->
                NEEDS_QUOTES.matcher(cell).find() ? '"' + cell.replace("\"", "\"\"") + '"' : cell)
        .collect(Collectors.joining(",", "", "\n"));
  }
}
