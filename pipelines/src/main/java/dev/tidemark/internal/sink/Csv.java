package dev.tidemark.internal.sink;

import dev.tidemark.internal.record.Json;
import java.util.ArrayList;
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

  /** Consecutive rows that have the same fields. */
  public record Table(String header, String rows) {}

  /** A job's rows need not all have the same fields, and none may end up under a wrong header. */
  public static List<Table> of(Chunk chunk) {
    return of(chunk.lines());
  }

  public static List<Table> of(List<String> lines) {
    List<Table> tables = new ArrayList<>();
    List<String> names = List.of();
    StringBuilder rows = new StringBuilder();
    for (String line : lines) {
      List<Json.Member> members = Json.members(line);
      List<String> next = members.stream().map(Json.Member::name).toList();
      if (!next.equals(names) && !rows.isEmpty()) {
        tables.add(table(names, rows));
        rows.setLength(0);
      }
      names = next;
      rows.append(row(members.stream().map(Csv::cell)));
    }
    if (!rows.isEmpty()) {
      tables.add(table(names, rows));
    }
    return tables;
  }

  private static Table table(List<String> names, StringBuilder rows) {
    return new Table(row(names.stream().map(Csv::harmless)), rows.toString());
  }

  private static String cell(Json.Member member) {
    return member.isString()
        ? harmless(member.text())
        : member.text().equals("null") ? "" : member.text();
  }

  /** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
  private static String harmless(String text) {
    return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  private static String row(Stream<String> cells) {
    return cells
        .map(
            cell ->
                NEEDS_QUOTES.matcher(cell).find() ? '"' + cell.replace("\"", "\"\"") + '"' : cell)
        .collect(Collectors.joining(",", "", "\n"));
  }
}
