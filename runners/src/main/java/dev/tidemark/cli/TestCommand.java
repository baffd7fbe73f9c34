package dev.tidemark.cli;

import dev.tidemark.internal.console.ExitStatus;
import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.script.Script;
import dev.tidemark.internal.usercode.UserJob;
import dev.tidemark.options.KeyingOptions;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "test",
    description = "Run watermark scripts.",
    footer = {"", "Example:", "  tidemark test testdata/scripts/timeout-count"})
final class TestCommand extends Subcommand {
  @Parameters(
      arity = "1..*",
      paramLabel = "PATH",
      description = "Scripts, or folders of .yaml files.")
  List<Path> paths = new ArrayList<>();

  @Option(
      names = "--runner",
      split = ",",
      paramLabel = "direct|flink|portable",
      description = "Where to run them: one or several (default: direct).")
  List<Engine.Runner> runners = new ArrayList<>();

  @Option(
      names = "--keying",
      paramLabel = "per-key|sharded",
      converter = KeyingConverter.class,
      description = "As for a job.")
  KeyingOptions.@Nullable Keying keying;

  private @Nullable UserJob current;

  @Override
  boolean isUsersClass(String className) {
    return current != null && !current.jars().isEmpty() && current.isOwnClass(className);
  }

  @Override
  int run(Terminal terminal) throws Exception {
    PrintWriter out = terminal.writer();
    int passed = 0;
    int failed = 0;
    int skipped = 0;
    int malformed = 0;
    for (Path file : paths.stream().flatMap(path -> Scripts.find(path).stream()).toList()) {
      try {
        Script script = Scripts.read(file);
        current = new UserJob(script.job().job(), script.job().jars());
        for (Engine.Runner runner : runners.isEmpty() ? List.of(Engine.Runner.DIRECT) : runners) {
          String name =
              Terminal.harmless(file.toString())
                  + (runner == Engine.Runner.DIRECT
                      ? ""
                      : " (" + runner.name().toLowerCase(Locale.ROOT) + ")");
          if (!script.runsOn(runner)) {
            out.println("skip  " + name + ": only the direct runner lets a script move the clock");
            skipped++;
            continue;
          }
          List<String> failure = script.run(runner, keying);
          out.println((failure.isEmpty() ? "ok    " : "FAIL  ") + name);
          failure.forEach(line -> out.println("      " + Terminal.harmless(line)));
          if (failure.isEmpty()) {
            passed++;
          } else {
            failed++;
          }
        }
      } catch (BadInput e) {
        ("tidemark: " + e.getMessage()).lines().forEach(terminal::say);
        malformed++;
      }
    }
    out.println(
        "scripts: "
            + passed
            + " ok, "
            + failed
            + " failed"
            + (skipped > 0 ? ", " + skipped + " skipped" : "")
            + (malformed > 0 ? ", " + malformed + " malformed" : ""));
    return malformed > 0 ? ExitStatus.WRONG_USAGE : failed > 0 ? ExitStatus.FAILED : 0;
  }
}
