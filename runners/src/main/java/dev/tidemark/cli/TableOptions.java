package dev.tidemark.cli;

import dev.tidemark.internal.console.Failures;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.job.DeclaredInputs;
import dev.tidemark.internal.job.FileTable;
import dev.tidemark.internal.job.RightMayBeTable;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.recovery.Locations;
import dev.tidemark.internal.source.FileInput;
import dev.tidemark.internal.source.InputFile;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.time.Times;
import dev.tidemark.job.Job;
import dev.tidemark.time.WatermarkStrategy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The options that name a job's tables, and the reading of those. */
final class TableOptions {
  private final List<NamedInput> named = new ArrayList<>();
  private final OptionSpec right =
      OptionSpec.builder("--" + RightMayBeTable.TABLE)
          .paramLabel("FILE")
          .type(List.class)
          .auxiliaryTypes(String.class)
          .description("A file without times, in place of --right.")
          .build();

  TableOptions(Job job, DeclaredInputs declared, CommandSpec command) {
    declared.tables().forEach((name, fields) -> named.add(new NamedInput(name, fields, true)));
    named.forEach(table -> table.addTo(command));
    if (job instanceof RightMayBeTable) {
      command.addOption(right);
    }
  }

  boolean replacesRight() {
    return !right.originalStringValues().isEmpty();
  }

  boolean names(OptionSpec option) {
    return option.equals(right)
        || named.stream().anyMatch(table -> table.option().equals(option.longestName()));
  }

  /**
   * The plain {@code --where} is about the records, and so does not hold for a table.
   *
   * @param base the folder in which a file is looked for before the working one
   */
  Map<String, FileTable> read(FieldOptions common, FormatOptions format, Path base) {
    Map<String, FileTable> tables = new TreeMap<>();
    for (NamedInput table : named) {
      FieldOptions own = table.fields();
      Selection defaults = table.declared.defaults(table.value());
      own.key = own.key == null && defaults.key().isEmpty() ? common.key : own.key;
      if (own.key == null && defaults.key().isEmpty()) {
        throw new BadInput(
            table.option() + "-key is needed: the field by which rows are looked up");
      }
      tables.put(
          table.name,
          read(
              table.option(),
              table.addresses(),
              own.select(defaults, true),
              table.format(format),
              base));
    }
    return tables;
  }

  FileTable readRight(Selection selection, ReadOptions format, Path base) {
    return read(right.longestName(), right.originalStringValues(), selection, format, base);
  }

  private static FileTable read(
      String option, List<String> addresses, Selection selection, ReadOptions format, Path base) {
    if (addresses.isEmpty()) {
      throw new BadInput(option + " is needed: the file of a table");
    }
    List<InputFile> files = new ArrayList<>();
    for (String address : addresses) {
      files.addAll(
          Locations.finder(
                  Files.exists(base.resolve(address)) ? base.resolve(address).toString() : address)
              .find());
    }
    try {
      return new FileTable(
          new FileInput(
              files,
              new InputSpec(
                  selection,
                  format,
                  false,
                  WatermarkStrategy.ascending(),
                  Times.NEVER,
                  Times.NEVER)));
    } catch (IOException e) {
      throw new BadInput("cannot read " + option + " " + Failures.firstLine(e), e);
    }
  }
}
