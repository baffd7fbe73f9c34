package dev.tidemark.cli;

import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.engine.FlinkSettings;
import dev.tidemark.internal.flink.JobServer;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.run.Signals;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "job-server",
    description =
        "Serve Flink's job server on loopback, for --job-endpoint and for Beam's other SDKs.",
    footer = {"", "Example:", "  tidemark job-server --port 8099"})
final class JobServerCommand extends Subcommand {
  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The port (default: 8099; 0 for any free one).")
  int port = 8099;

  @Override
  int run(Terminal terminal) throws Exception {
    if (port < 0 || port > 0xFFFF) {
      throw new BadInput("--port must be between 0 and 65535, but was " + port);
    }
    try (Signals signals = new Signals();
        JobServer server = Engine.jobServer(port, FlinkSettings.withoutCheckpoints(null))) {
      terminal.say("tidemark: the job server is at " + server.endpoint());
      signals.await();
    }
    return 0;
  }
}
