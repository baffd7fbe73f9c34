package dev.tidemark.cli;

import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.record.BadInput;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The help of {@code run}. Given a job, {@link Invocation} puts that job's own command in its
 * place.
 */
@Command(
    name = "run",
    customSynopsis = {
      "tidemark run FILE.java [OPTIONS]",
      "       tidemark run --jar FILE CLASS [OPTIONS]"
    },
    description = {
      "Run a job of your own, from its source file or a jar.",
      "It has the options of every job, and its own: 'tidemark run FILE.java --help' lists them."
    },
    footer = {
      "",
      "Example:",
      "  tidemark run examples/jobs/BusyKeys.java --input testdata/clicks.jsonl --key user --time at --threshold 12"
    })
final class RunCommand extends Subcommand {
  static final String JAR = "--jar";

  @Option(
      names = JAR,
      paramLabel = "FILE",
      description = "A jar with the job or a library of it; repeatable. It goes before the job.")
  List<String> jars = new ArrayList<>();

  @Override
  int run(Terminal terminal) {
    throw new BadInput("name the job to run: FILE.java, or --jar FILE and a class");
  }
}
