package dev.tidemark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A job manager and two task managers, as processes whose class path holds only Flink and what
 * Flink needs.
 */
final class Cluster implements AutoCloseable {
  private static final Pattern FLINK_JARS =
      Pattern.compile(
          "(flink-|frocksdbjni|slf4j-|kryo|minlog|reflectasm|objenesis|commons-(cli|io|lang3|text|math3|collections|compress|codec)|lz4-java|snappy-java|javassist|snakeyaml-engine|async-profiler|jsr305).*");

  /** Flink's start scripts pass this. */
  private static final String OPENS = "--add-opens=java.base/java.util=ALL-UNNAMED";

  private final Path scratch;
  private final Path config;
  private final List<Child> processes = new ArrayList<>();
  final int port = Child.freePort();

  Cluster(Path scratch) throws IOException {
    this.scratch = scratch;
    config = Files.createDirectories(scratch.resolve("conf"));
    Files.writeString(
        config.resolve("config.yaml"),
        """
        jobmanager.rpc.address: 127.0.0.1
        jobmanager.bind-host: 127.0.0.1
        jobmanager.rpc.port: %d
        rest.address: 127.0.0.1
        rest.bind-address: 127.0.0.1
        rest.port: %d
        metrics.fetcher.update-interval: 200ms
        heartbeat.interval: 1s
        taskmanager.host: 127.0.0.1
        taskmanager.bind-host: 127.0.0.1
        taskmanager.numberOfTaskSlots: 2
        taskmanager.cpu.cores: 1
        taskmanager.memory.task.heap.size: 512m
        taskmanager.memory.task.off-heap.size: 64m
        taskmanager.memory.framework.heap.size: 128m
        taskmanager.memory.framework.off-heap.size: 128m
        taskmanager.memory.managed.size: 256m
        taskmanager.memory.network.min: 128m
        taskmanager.memory.network.max: 128m
        taskmanager.memory.jvm-metaspace.size: 256m
        taskmanager.memory.jvm-overhead.min: 192m
        taskmanager.memory.jvm-overhead.max: 192m
        taskmanager.load-balance.mode: SLOTS
        """
            .formatted(Child.freePort(), port));
    start(
        "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint",
        "--configDir",
        config.toString());
    for (int i = 0; i < 2; i++) {
      start(
          "org.apache.flink.runtime.taskexecutor.TaskManagerRunner",
          "--configDir",
          config.toString());
    }
  }

  void awaitWorkers() {
    processes
        .get(0)
        .runUntil(
            "both task managers are there",
            () -> get(port, "/overview").contains("\"taskmanagers\":2"));
  }

  private Child start(String... arguments) throws IOException {
    String classPath =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(jar -> FLINK_JARS.matcher(Path.of(jar).getFileName().toString()).matches())
            .collect(Collectors.joining(File.pathSeparator));
    Child child =
        Child.java(
            scratch,
            Stream.concat(Stream.of(OPENS, "-cp", classPath), Arrays.stream(arguments)).toList(),
            Map.of("FLINK_CONF_DIR", config.toString()));
    processes.add(child);
    return child;
  }

  /** Runs Flink's own client. */
  Outcome flink(String line) throws Exception {
    return start(Outcome.words("org.apache.flink.client.cli.CliFrontend " + line)).finish();
  }

  void killTaskManager() {
    processes.get(1).close();
  }

  /** The page at a path of a REST server on loopback, or an empty object while that is not up. */
  static String get(int port, String path) {
    try (InputStream in = new URL("http://127.0.0.1:" + port + path).openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      return "{}";
    }
  }

  JsonNode runningJob() throws IOException {
    for (JsonNode job : Outcome.json(get(port, "/jobs")).path("jobs")) {
      if (job.get("status").asText().equals("RUNNING")) {
        return Outcome.json(get(port, "/jobs/" + job.get("id").asText()));
      }
    }
    return MissingNode.getInstance();
  }

  /** A metric of the running job, summed over the subtasks. */
  double metric(String name) throws IOException {
    JsonNode job = runningJob();
    double sum = 0;
    for (JsonNode vertex : job.path("vertices")) {
      sum +=
          Outcome.json(
                  get(
                      port,
                      "/jobs/"
                          + job.get("jid").asText()
                          + "/vertices/"
                          + vertex.get("id").asText()
                          + "/subtasks/metrics?agg=sum&get="
                          + URLEncoder.encode(name, UTF_8)))
              .path(0)
              .path("sum")
              .asDouble();
    }
    return sum;
  }

  @Override
  public void close() {
    processes.forEach(Child::close);
  }
}
