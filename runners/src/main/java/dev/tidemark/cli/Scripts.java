package dev.tidemark.cli;

import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.job.ConfiguredJob;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.script.Script;
import dev.tidemark.internal.script.ScriptReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Runs watermark scripts from JUnit or any other test framework. */
public final class Scripts {
  private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|[^\\s'\"])++");
  private static final Pattern QUOTED = Pattern.compile("'([^']*)'|\"([^\"]*)\"");

  private Scripts() {}

  /** The script at a path, or the {@code .yaml} and {@code .yml} files below it. */
  public static List<Path> find(Path path) {
    if (!Files.exists(path)) {
      throw new BadInput("no such script or folder: " + path);
    }
    try (Stream<Path> all = Files.walk(path)) {
      List<Path> scripts =
          all.filter(
                  file ->
                      Files.isRegularFile(file)
                          && (file.equals(path) || file.toString().matches("(?is).*\\.ya?ml")))
              .sorted()
              .toList();
      if (scripts.isEmpty()) {
        throw new BadInput("there are no .yaml scripts in " + path);
      }
      return scripts;
    } catch (IOException e) {
      throw new BadInput("cannot read " + path, e);
    }
  }

  /** Runs a script on the direct runner; throws {@link AssertionError} if an expectation fails. */
  public static void assertPasses(Path script) throws Exception {
    check(read(script).run(Engine.Runner.DIRECT, null));
  }

  /** Runs a script on embedded Flink. It must not be in processing time. */
  public static void assertPassesOnFlink(Path script) throws Exception {
    check(read(script).run(Engine.Runner.FLINK, null));
  }

  private static void check(List<String> failure) {
    if (!failure.isEmpty()) {
      throw new AssertionError(String.join("\n", failure));
    }
  }

  static Script read(Path file) {
    return ScriptReader.read(file, line -> job(line, file.resolveSibling("")));
  }

  /** Parses a job with its options, as written after {@code tidemark}. */
  static ConfiguredJob job(String line) {
    return job(line, Path.of(""));
  }

  private static ConfiguredJob job(String line, Path folder) {
    if (!WORD.matcher(line).replaceAll("").isBlank()) {
      throw new BadInput("a quote is never closed");
    }
    String[] words =
        WORD.matcher(line)
            .results()
            .map(word -> QUOTED.matcher(word.group()).replaceAll("$1$2"))
            .toArray(String[]::new);
    try {
      CommandLine.ParseResult parsed = Invocation.of(folder, words).parse().subcommand();
      if (parsed == null || !(parsed.commandSpec().userObject() instanceof JobCommand command)) {
        throw new BadInput("'" + line + "' is not a job");
      }

      for (CommandLine.Model.OptionSpec option : parsed.matchedOptions()) {
        if (command.isOperational(option)
            && !List.of("--on-error", "--max-errors").contains(option.longestName())) {
          throw new BadInput(
              option.longestName()
                  + " has no place in a script, which supplies the input, watermarks and engine itself");
        }
      }
      return command.configured(folder);
    } catch (IOException e) {
      throw new BadInput("cannot load the job: " + e, e);
    } catch (CommandLine.ParameterException e) {
      throw new BadInput(String.valueOf(e.getMessage()), e);
    }
  }
}
