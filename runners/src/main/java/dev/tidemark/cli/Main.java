package dev.tidemark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.format.BadInput;
import dev.tidemark.internal.format.Durations;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLClassLoader;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.joda.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code tidemark} command. */
@Command(
    name = "tidemark",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    description =
        "Event-driven jobs on Apache Beam: keyed windows, timeouts and joins that account for every record.",
    footer = {
      "",
      "Example:",
      "  tidemark hourly-tips --input testdata/fares.csv --out-of-orderness 10m"
    })
public final class Main {
  static final int FAILED = 1;
  static final int WRONG_USAGE = 2;
  private static final List<Class<? extends Subcommand>> COMMANDS =
      List.of(
          HourlyTipsCommand.class,
          TimeoutCountCommand.class,
          JoinCommands.Join.class,
          JoinCommands.RidesAndFares.class,
          LongRidesCommand.class,
          WindowCommand.class,
          JoinCommands.Interval.class,
          JoinCommands.Windowed.class,
          JoinCommands.AsOf.class,
          GenerateCommand.class,
          InspectCommand.class,
          TestCommand.class,
          CompletionCommand.class);

  private Main() {}

  public static void main(String[] arguments) {
    Signals.enable();
    // Flink's client, or a job manager, owns the process and must not be ended from here.
    boolean hosted = Main.class.getClassLoader() instanceof URLClassLoader;
    int status = run(Terminal.system(), arguments);
    if (!hosted) {
      System.exit(status);
    }
    if (status != 0) {
      throw new IllegalStateException("tidemark ended with status " + status);
    }
  }

  static int run(Terminal terminal, String... arguments) {
    CommandLine commandLine =
        commandLine(arguments.length == 0 ? "" : arguments[0]).setOut(terminal.writer());
    Subcommand command = null;
    try {
      CommandLine.ParseResult parsed = commandLine.parseArgs(arguments);
      if (CommandLine.printHelpIfRequested(parsed)) {
        return 0;
      }
      if (!parsed.hasSubcommand()) {
        commandLine.usage(terminal.err());
        return WRONG_USAGE;
      }
      command = (Subcommand) parsed.subcommand().commandSpec().userObject();
      if (command.verbose) {
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "info");
      }
      return command.run(terminal);
    } catch (CommandLine.ParameterException e) {
      terminal.say("tidemark: " + e.getMessage());
      CommandLine.UnmatchedArgumentException.printSuggestions(e, terminal.err());
      terminal.say("Try '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
      return WRONG_USAGE;
    } catch (Exception | OutOfMemoryError e) {
      return Failures.report(e, terminal, command != null && command.verbose);
    }
  }

  /**
   * Reading the options of every command would be a noticeable part of a short run, so only the
   * named one is added.
   */
  static CommandLine commandLine(String name) {
    CommandLine commandLine = new CommandLine(new Main());
    List<Class<? extends Subcommand>> named =
        COMMANDS.stream()
            .filter(type -> type.getAnnotation(Command.class).name().equals(name))
            .toList();
    (named.isEmpty() ? COMMANDS : named).forEach(commandLine::addSubcommand);
    // An example must stay on one line to be copied.
    Map<String, CommandLine.IHelpSectionRenderer> sections =
        new HashMap<>(commandLine.getHelpSectionMap());
    sections.put(
        CommandLine.Model.UsageMessageSpec.SECTION_KEY_FOOTER,
        help -> String.join("\n", help.commandSpec().usageMessage().footer()) + "\n");
    return commandLine
        .setHelpSectionMap(sections)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpAutoWidth(true)
        .setUsageHelpLongOptionsMaxWidth(30)
        .registerConverter(Duration.class, converter(Durations::parse))
        .registerConverter(ZoneId.class, converter(ZoneId::of));
  }

  private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parse) {
    return text -> {
      try {
        return parse.apply(text);
      } catch (BadInput | DateTimeException e) {
        throw new CommandLine.TypeConversionException(e.getMessage());
      }
    };
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() throws IOException {
      try (InputStream in = Main.class.getResourceAsStream("version.txt")) {
        return new String[] {new String(in.readAllBytes(), UTF_8).strip()};
      }
    }
  }
}
