package dev.tidemark.cli;

import dev.tidemark.internal.console.Shell;
import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.input.Inputs;
import dev.tidemark.internal.inspect.FieldGuess;
import dev.tidemark.internal.inspect.Inspection;
import dev.tidemark.internal.inspect.ReportPage;
import dev.tidemark.internal.kafka.KafkaSettings;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.recovery.Locations;
import dev.tidemark.internal.source.FileInput;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.time.Times;
import dev.tidemark.time.WatermarkStrategy;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    description = "Show how an input is read and how disordered it is. Starts no engine.",
    footer = {"", "Example:", "  tidemark inspect testdata/fares.csv --out-of-orderness 10m"})
final class InspectCommand extends Subcommand {
  @Parameters(
      paramLabel = "INPUT",
      description = "A path, folder or glob, - or kafka://HOST:PORT/TOPIC.")
  List<String> positional = new ArrayList<>();

  @Option(names = "--input", paramLabel = "INPUT", description = "The same as INPUT.")
  List<String> inputs = new ArrayList<>();

  @Option(
      names = "--out-of-orderness",
      paramLabel = "DURATION",
      description = "The bound for which to count late records (default: 1m).")
  Duration bound = TimeOptions.DEFAULT_BOUND;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write one HTML page with charts.")
  @Nullable Path report;

  @Mixin FieldOptions fields;
  @Mixin FormatOptions format;
  @Mixin KafkaConfigOption kafka;

  @Override
  int run(Terminal terminal) throws IOException {
    List<String> addresses = Stream.concat(positional.stream(), inputs.stream()).toList();
    if (addresses.isEmpty()) {
      throw new BadInput("name an input to inspect");
    }
    Times.notNegative("--out-of-orderness", bound);

    if (fields.time == null || fields.key == null) {
      guessFields(addresses.get(0), terminal);
    }
    Selection selection = fields.select(FieldOptions.NO_DEFAULTS, false);
    List<Input> opened =
        addresses.stream().map(address -> open(address, selection, terminal)).toList();
    Inspection inspection = new Inspection(opened, bound.getMillis());

    List<Map.Entry<String, String>> findings = new ArrayList<>();
    for (int i = 0; i < opened.size(); i++) {
      findings.add(Map.entry("input", addresses.get(i)));
      findings.add(Map.entry("read with", asOptions(opened.get(i))));
      opened.get(i).notes().forEach(note -> findings.add(Map.entry("note", note)));
    }
    inspection.hints().forEach(hint -> findings.add(Map.entry("note", hint)));
    findings.addAll(inspection.findings(fields.key != null));
    PrintWriter out = terminal.writer();
    findings.forEach(
        line ->
            out.printf(
                Locale.ROOT, "%-12s %s%n", line.getKey(), Terminal.harmless(line.getValue())));
    if (report != null) {
      if (Files.exists(report) && !ReportPage.isReport(report)) {
        throw new BadInput(
            report + " exists and is not an earlier report, so it is not overwritten");
      }
      Files.writeString(report, ReportPage.of(inspection, findings));
    }
    return inspection.readNothing() ? Main.WRONG_USAGE : 0;
  }

  private Input open(String address, Selection selection, Terminal terminal) {
    InputSpec spec =
        new InputSpec(
            selection,
            format.read(),
            true,
            WatermarkStrategy.ascending(),
            TimeOptions.DEFAULT_MAX_FUTURE.getMillis(),
            Times.NEVER,
            new InputSpec.Guards(bound.getMillis(), Times.NEVER, false));
    return Inputs.open(
        address,
        spec,
        KafkaSettings.reading(kafka.properties(), true),
        terminal.in(),
        (files, its) -> new FileInput(Locations.finder(files).find(), its));
  }

  /**
   * Looks at the first records with only the given fields chosen. A pipe cannot be read twice, so
   * it gets no guess.
   */
  private void guessFields(String address, Terminal terminal) throws IOException {
    if (Inputs.isPipe(address)) {
      return;
    }
    FieldOptions withoutFilters = new FieldOptions().with(fields.key, fields.time, List.of());
    Selection given = withoutFilters.select(FieldOptions.NO_DEFAULTS, fields.time == null);
    FieldGuess guess = FieldGuess.of(open(address, given, terminal));
    fields.time =
        fields.time != null
            ? fields.time
            : guess
                .time()
                .orElseThrow(
                    () ->
                        new BadInput(
                            "--time is needed; the fields are "
                                + String.join(", ", guess.names())));
    fields.key = fields.key != null ? fields.key : guess.key().orElse(null);
  }

  private String asOptions(Input input) {
    List<String> words = new ArrayList<>();
    if (fields.key != null) {
      words.addAll(List.of("--key", fields.key));
    }
    words.addAll(List.of("--time", String.valueOf(fields.time)));
    fields.where.forEach(filter -> words.addAll(List.of("--where", filter)));
    if (!format.columns.isEmpty()) {
      words.addAll(List.of("--columns", String.join(",", format.columns)));
    }
    words.addAll(input.readingOptions());
    return Shell.command(words);
  }
}
