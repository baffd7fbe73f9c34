package dev.tidemark.cli;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Lists the options of a command under headings, by what they are about. */
final class HelpSections {
  private static final String OWN = "Options";
  private static final Map<String, List<Class<?>>> SECTIONS = new LinkedHashMap<>();

  static {
    SECTIONS.put(OWN, List.of());
    SECTIONS.put(
        "Input",
        List.of(
            InputsOptions.One.class,
            InputsOptions.Two.class,
            FollowOption.class,
            FieldOptions.class));
    SECTIONS.put("Output", List.of(OutputOptions.class, OutputOptions.Layout.class));
    SECTIONS.put("Time", List.of(TimeOptions.class, TiesOption.class));
    SECTIONS.put("Formats, where the content does not settle them", List.of(FormatOptions.class));
    SECTIONS.put("Kafka", List.of(KafkaOptions.class, KafkaConfigOption.class));
    SECTIONS.put("Bad records", List.of(GuardOptions.class));
    SECTIONS.put("Engine and recovery", List.of(EngineOptions.class));
    SECTIONS.put("General", List.of(Subcommand.class));
  }

  private HelpSections() {}

  static String options(CommandLine.Help help) {
    Map<String, List<OptionSpec>> options = new LinkedHashMap<>();
    SECTIONS.keySet().forEach(heading -> options.put(heading, new ArrayList<>()));
    for (OptionSpec option : help.commandSpec().options()) {
      if (!option.hidden()) {
        requireNonNull(options.get(headingOf(option))).add(option);
      }
    }
    options.values().removeIf(List::isEmpty);
    StringBuilder text = new StringBuilder();
    options.forEach(
        (heading, its) ->
            text.append(options.size() == 1 ? "" : "\n" + heading + ":\n")
                .append(
                    help.optionListExcludingGroups(
                        its, help.createDefaultLayout(), null, help.parameterLabelRenderer())));
    return text.toString();
  }

  private static String headingOf(OptionSpec option) {
    if (option.usageHelp() || option.versionHelp()) {
      return "General";
    }
    return SECTIONS.entrySet().stream()
        .filter(
            section ->
                option.userObject() instanceof java.lang.reflect.Field field
                    && section.getValue().contains(field.getDeclaringClass()))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(OWN);
  }
}
