package dev.tidemark.cli;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.job.DeclaredFields;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The options of an input or table that a job has named: its own, and each field and format option
 * with that name in front. Where one of those is not given, the plain option holds.
 */
final class NamedInput {
  final String name;
  final DeclaredFields declared;
  private final OptionSpec addresses;
  private final OptionSpec value;
  private final FieldOptions fields = new FieldOptions();
  private final FormatOptions format = new FormatOptions();

  /** By the plain option that each stands for. */
  private final Map<String, OptionSpec> prefixed = new LinkedHashMap<>();

  NamedInput(String name, DeclaredFields declared, boolean isTable) {
    this.name = name;
    this.declared = declared;
    addresses =
        OptionSpec.builder("--" + name)
            .paramLabel(isTable ? "FILE" : "INPUT")
            .type(List.class)
            .auxiliaryTypes(String.class)
            .description(
                (isTable ? "A table" : "An input")
                    + " of this job; repeatable. --"
                    + name
                    + "-key, --"
                    + name
                    + "-zone and so on are for it alone.")
            .build();
    value = OptionSpec.builder("--" + name + "-value").type(String.class).hidden(true).build();
    for (Object options : List.of(fields, format)) {
      for (OptionSpec plain : CommandSpec.forAnnotatedObject(options).options()) {
        prefixed.put(
            plain.longestName(),
            plain.toBuilder()
                .names("--" + name + plain.longestName().substring(1))
                .hidden(true)
                .build());
      }
    }
  }

  void addTo(CommandSpec command) {
    command.addOption(addresses).addOption(value);
    prefixed.values().forEach(command::addOption);
  }

  String option() {
    return addresses.longestName();
  }

  List<String> addresses() {
    return addresses.originalStringValues();
  }

  @Nullable String value() {
    return value.getValue();
  }

  /** Only its own. */
  FieldOptions fields() {
    return fields;
  }

  /** To be called once the command line has been read. */
  ReadOptions format(FormatOptions common) {
    for (OptionSpec plain : CommandSpec.forAnnotatedObject(common).options()) {
      OptionSpec own = requireNonNull(prefixed.get(plain.longestName()));
      if (own.originalStringValues().isEmpty()) {
        own.setValue(plain.getValue());
      }
    }
    return format.read();
  }
}
