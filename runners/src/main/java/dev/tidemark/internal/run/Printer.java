package dev.tidemark.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Csv;
import dev.tidemark.internal.sink.OutputName;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes results to standard output as JSON Lines, CSV or a table. Side outputs appear in the
 * summary.
 */
final class Printer implements Consumer<Chunk> {
  private static final int WIDEST_COLUMN = 60;
  private final Terminal terminal;
  private final @Nullable OutputFormat format;
  private final List<Integer> widths = new ArrayList<>();

  /** The last header that was written. Another is written when the fields change. */
  private String header = "";

  Printer(Terminal terminal, @Nullable OutputFormat format) {
    this.terminal = terminal;
    this.format = format;
  }

  @Override
  public void accept(Chunk chunk) {
    if (!chunk.outputName().equals(OutputName.RESULTS) || chunk.bytes().length == 0) {
      return;
    }
    try {
      if (terminal.outIsScreen()) {
        terminal.status("");
      }
      terminal
          .out()
          .write(
              format == OutputFormat.CSV
                  ? csv(chunk)
                  : format == null && terminal.outIsScreen() ? table(chunk) : chunk.bytes());
      terminal.out().flush();

    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private byte[] csv(Chunk chunk) {
    StringBuilder text = new StringBuilder();
    for (Csv.Table table : Csv.of(chunk)) {
      text.append(isNew(table.header()) ? table.header() : "").append(table.rows());
    }
    return text.toString().getBytes(UTF_8);
  }

  private boolean isNew(String next) {
    boolean changed = !next.equals(header);
    header = next;
    return changed;
  }

  /**
   * Rows come as the job runs, so columns take the width of the first ones and grow when they must.
   */
  private byte[] table(Chunk chunk) {
    List<List<String>> rows = new ArrayList<>();
    for (String line : chunk.lines()) {
      List<Json.Member> members = Json.members(line);
      List<String> names =
          members.stream().map(member -> Terminal.harmless(member.name())).toList();
      if (isNew(names.toString())) {
        rows.add(names);
      }
      rows.add(members.stream().map(member -> Terminal.harmless(member.text())).toList());
    }
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        if (i == widths.size()) {
          widths.add(0);
        }
        widths.set(i, Math.max(widths.get(i), Math.min(row.get(i).length(), WIDEST_COLUMN)));
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        text.append(row.get(i))
            .append(
                i == row.size() - 1
                    ? "\n"
                    : " ".repeat(2 + Math.max(0, widths.get(i) - row.get(i).length())));
      }
    }
    return text.toString().getBytes(UTF_8);
  }
}
