package dev.tidemark.cli;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.time.Durations;
import dev.tidemark.internal.usercode.UserJob;
import dev.tidemark.job.builtin.BuiltInJobs;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.joda.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The words that the command was given, and the parser that fits them. */
record Invocation(CommandLine parser, List<String> words) {
  private static final List<Class<? extends Subcommand>> TOOLS =
      List.of(
          NewCommand.class,
          RunCommand.class,
          GenerateCommand.class,
          InspectCommand.class,
          TestCommand.class,
          JobServerCommand.class,
          ExpansionServiceCommand.class,
          CompletionCommand.class);

  /**
   * A job's options are known only once it is loaded, so {@code run} is read up to its job first.
   *
   * @param base the folder in which a job's file is looked for before the working one
   */
  static Invocation of(Path base, String... arguments) throws IOException {
    List<String> words = List.of(arguments);
    if (words.isEmpty() || !words.get(0).equals("run")) {
      return new Invocation(parser(words.isEmpty() ? "" : words.get(0)), words);
    }
    List<String> jars = new ArrayList<>();
    int at = 1;
    for (; at + 1 < words.size(); at++) {
      if (words.get(at).equals(RunCommand.JAR)) {
        jars.add(words.get(++at));
      } else if (words.get(at).startsWith(RunCommand.JAR + "=")) {
        jars.add(words.get(at).substring(RunCommand.JAR.length() + 1));
      } else {
        break;
      }
    }
    if (at >= words.size() || words.get(at).startsWith("-")) {
      return new Invocation(parser("run"), words);
    }
    return of(
        UserJob.load(words.get(at), jars, base),
        "run " + words.get(at),
        words.subList(at + 1, words.size()));
  }

  /**
   * @param title what stands for the job in its usage
   */
  static Invocation of(UserJob user, String title, List<String> options) {
    CommandLine parser = new CommandLine(new Main());
    try {
      parser.addSubcommand(title, new JobCommand(user.job(), user).spec().name(title));
    } catch (CommandLine.InitializationException e) {
      throw new BadInput(
          "the options of "
              + user.job().getClass().getName()
              + " cannot be used: "
              + e.getMessage(),
          e);
    }
    return new Invocation(
        configured(parser), Stream.concat(Stream.of(title), options.stream()).toList());
  }

  /**
   * Reading the options of every command would be a noticeable part of a short run, so only the
   * named one is added.
   */
  static CommandLine parser(String name) {
    CommandLine parser = new CommandLine(new Main());
    List<Class<?>> all = Stream.<Class<?>>concat(BuiltInJobs.ALL.stream(), TOOLS.stream()).toList();
    List<Class<?>> named =
        all.stream().filter(type -> type.getAnnotation(Command.class).name().equals(name)).toList();
    for (Class<?> type : named.isEmpty() ? all : named) {
      parser.addSubcommand(
          TOOLS.contains(type) ? type : new JobCommand(UserJob.create(type), null).spec());
    }
    return configured(parser);
  }

  CommandLine.ParseResult parse() {
    return parser.parseArgs(words.toArray(String[]::new));
  }

  private static CommandLine configured(CommandLine parser) {
    // An example must stay on one line to be copied.
    Map<String, CommandLine.IHelpSectionRenderer> sections =
        new HashMap<>(parser.getHelpSectionMap());
    sections.put(
        CommandLine.Model.UsageMessageSpec.SECTION_KEY_FOOTER,
        help -> String.join("\n", help.commandSpec().usageMessage().footer()) + "\n");
    sections.put(CommandLine.Model.UsageMessageSpec.SECTION_KEY_OPTION_LIST, HelpSections::options);
    return parser
        .setHelpSectionMap(sections)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpAutoWidth(true)
        .setUsageHelpLongOptionsMaxWidth(30)
        .registerConverter(Duration.class, converter(Durations::parse))
        .registerConverter(
            java.time.Duration.class,
            converter(text -> java.time.Duration.ofMillis(Durations.parse(text).getMillis())))
        .registerConverter(ZoneId.class, converter(ZoneId::of));
  }

  private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parse) {
    return text -> {
      try {
        return parse.apply(text);
      } catch (IllegalArgumentException | DateTimeException e) {
        throw new CommandLine.TypeConversionException(e.getMessage());
      }
    };
  }
}
