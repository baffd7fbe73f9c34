package dev.tidemark.cli;

import static org.awaitility.Awaitility.await;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.awaitility.pollinterval.PollInterval;

/** A process that a test started, with its output in files. Closing it ends it. */
final class Child implements AutoCloseable {
  static final Path JAR = Outcome.ROOT.resolve("runners/target/tidemark.jar");
  static final Duration PATIENCE = Duration.ofSeconds(150);
  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();
  final Process process;
  private final Path out;
  private final Path err;

  Child(Path scratch, Path workingDirectory, List<String> command, Map<String, String> environment)
      throws IOException {
    out = Files.createTempFile(scratch, "out", ".log");
    err = Files.createTempFile(scratch, "err", ".log");
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().putAll(environment);
    process =
        builder
            .directory(workingDirectory.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
  }

  static Child java(Path scratch, List<String> arguments) throws IOException {
    return java(scratch, arguments, Map.of());
  }

  /** Temporary files go to the scratch folder, since a killed process leaves them behind. */
  static Child java(Path scratch, List<String> arguments, Map<String, String> environment)
      throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                JAVA,
                "-Xmx1g",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Djava.io.tmpdir=" + scratch));
    command.addAll(arguments);
    return new Child(scratch, scratch, command, environment);
  }

  static Child tidemark(Path scratch, String line, Object... values) throws IOException {
    return java(
        scratch,
        Stream.concat(Stream.of("-jar", JAR.toString()), Arrays.stream(Outcome.words(line, values)))
            .toList());
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  static boolean isListening(int port) {
    try (java.net.Socket socket = new java.net.Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }

  /** Asks less and less often: a look at Kafka or Flink takes a core from what is awaited. */
  static void until(String what, Callable<Boolean> condition) {
    until(what, (polls, before) -> Duration.ofMillis(Math.min(50L * polls, 500)), condition);
  }

  static void until(String what, PollInterval pace, Callable<Boolean> condition) {
    await(what).atMost(PATIENCE).pollInterval(pace).pollInSameThread().until(condition);
  }

  /** Waits for a condition, and fails at once if this process ends first. */
  void runUntil(String what, Callable<Boolean> condition) {
    until(
        what,
        () -> {
          boolean alive = process.isAlive();
          boolean met = condition.call();
          assertTrue("ended before " + what + ": " + err(), met || alive);
          return met;
        });
  }

  String err() throws IOException {
    return Files.readString(err);
  }

  String out() throws IOException {
    return Files.readString(out);
  }

  Outcome finish() throws IOException, InterruptedException {
    try {
      assertTrue("did not end: " + err(), process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS));
    } finally {
      close();
    }
    return new Outcome(process.exitValue(), out(), err());
  }

  /** Sends SIGTERM. */
  Outcome stop() throws IOException, InterruptedException {
    process.destroy();
    return finish();
  }

  /** Sends SIGKILL. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
