package dev.tidemark.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    description = "Print a completion script for bash or zsh.",
    footer = {"", "Example:", "  source <(tidemark completion)"})
final class CompletionCommand extends Subcommand {
  @Override
  int run(Terminal terminal) {
    terminal.writer().println(AutoComplete.bash("tidemark", Main.commandLine("")));
    return 0;
  }
}
