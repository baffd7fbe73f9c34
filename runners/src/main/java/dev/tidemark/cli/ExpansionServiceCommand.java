package dev.tidemark.cli;

import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.engine.TransformService;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.run.Signals;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "expansion-service",
    description = "Serve the windows, the timeout counter and the joins to Beam's other SDKs.",
    footer = {"", "Example:", "  tidemark expansion-service --port 8097"})
final class ExpansionServiceCommand extends Subcommand {
  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The port (default: 8097; 0 for any free one).")
  int port = 8097;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "The address to listen on (default: 127.0.0.1). There is no authentication.")
  String host = "127.0.0.1";

  @Option(
      names = "--environment",
      paramLabel = "NAME",
      description =
          "Where the transforms will run: embedded (default), inside 'tidemark job-server', or docker, in Beam's Java container.")
  TransformService.Environment environment = TransformService.Environment.EMBEDDED;

  @Override
  int run(Terminal terminal) throws Exception {
    if (port < 0 || port > 0xFFFF) {
      throw new BadInput("--port must be between 0 and 65535, but was " + port);
    }
    try (Signals signals = new Signals();
        TransformService service = new TransformService(host, port, environment)) {
      if (!service.isOnLoopback()) {
        terminal.say(
            "tidemark: warning: whoever can reach this address can read your files and run code as you");
      }
      terminal.say("tidemark: the expansion service is at " + service.endpoint());
      signals.await();
    }
    return 0;
  }
}
