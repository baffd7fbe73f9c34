package dev.tidemark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.console.ExitStatus;
import dev.tidemark.internal.console.Failures;
import dev.tidemark.internal.console.JavaWarnings;
import dev.tidemark.internal.console.Scratch;
import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.run.Signals;
import dev.tidemark.internal.usercode.CompileFailure;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.concurrent.Callable;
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
  static final int WRONG_USAGE = ExitStatus.WRONG_USAGE;

  Main() {}

  public static void main(String[] arguments) {
    exitWith(() -> Invocation.of(Path.of(""), arguments));
  }

  static void exitWith(Callable<Invocation> invocation) {
    Signals.enable();
    // Flink's client, or a job manager, owns the process and must not be ended from here.
    boolean hosted = Main.class.getClassLoader() instanceof URLClassLoader;
    if (!hosted) {
      JavaWarnings.silenceUnsafe();
      Scratch.claim();
    }
    int status = run(Terminal.system(), invocation);
    if (!hosted) {
      System.exit(status);
    }
    if (status != 0) {
      throw new IllegalStateException("tidemark ended with status " + status);
    }
  }

  static int run(Terminal terminal, Callable<Invocation> given) {
    Subcommand command = null;
    try {
      Invocation invocation = given.call();
      invocation.parser().setOut(terminal.writer());
      CommandLine.ParseResult parsed = invocation.parse();
      if (CommandLine.printHelpIfRequested(parsed)) {
        return 0;
      }
      if (!parsed.hasSubcommand()) {
        invocation.parser().usage(terminal.err());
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
    } catch (CompileFailure e) {
      String.valueOf(e.getMessage()).lines().forEach(terminal::say);
      return WRONG_USAGE;
    } catch (Exception | OutOfMemoryError | LinkageError | StackOverflowError | AssertionError e) {
      return Failures.report(
          e,
          terminal,
          command != null && command.verbose,
          command == null ? name -> false : command::isUsersClass);
    }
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
