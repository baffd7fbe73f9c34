package dev.tidemark.cli;

import picocli.CommandLine.Option;

/** One thing that the command can do. */
abstract class Subcommand {
  @Option(names = "--verbose", order = 1000, description = "Show engine logs and stack traces.")
  boolean verbose;

  /** Returns the exit status. An {@link IllegalArgumentException} means wrong usage. */
  abstract int run(Terminal terminal) throws Exception;
}
