package dev.tidemark.benchmark;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Runs ours and its peers in turn, each as a process of its own, checks that their outputs are
 * equal, and reports medians.
 */
public final class Benchmark {
  public record Ratio(String workload, String peer, double ratio) {}

  /** The lines of an output, in any order. */
  private record Digest(long lines, long sum, long unmatched) {}

  private static final Path TARGET = Path.of("benchmarks/target");
  private static final String JAR = "runners/target/tidemark.jar";

  private static final Pattern UNMATCHED = Pattern.compile("([\\d,]+) unmatched");

  private final List<Ratio> ratios = new ArrayList<>();

  private final int rounds;
  private long kafkaPeak;

  private Benchmark(int rounds) {
    this.rounds = rounds;
  }

  public static void main(String[] arguments) throws Exception {
    List<String> names = new ArrayList<>(List.of(arguments));
    boolean quick = names.remove("--quick");
    int rounds =
        names.stream()
            .filter(name -> name.startsWith("--rounds="))
            .mapToInt(name -> Integer.parseInt(name.substring("--rounds=".length())))
            .findFirst()
            .orElse(quick ? 1 : 3);
    names.removeIf(name -> name.startsWith("--rounds="));
    boolean latency = names.contains("latency") || (names.isEmpty() && !quick);
    List<Workload> workloads =
        names.isEmpty()
            ? Workload.ALL.stream().filter(workload -> !quick || workload.beamEvents() > 0).toList()
            : names.stream()
                .map(name -> name.equals("latency") ? "kafka" : name)
                .distinct()
                .map(Workload::named)
                .toList();

    Benchmark benchmark = new Benchmark(rounds);
    archiveClasses();
    for (Workload workload : workloads) {
      benchmark.compare(workload, "flink", workload.events());
      if (workload.beamEvents() > 0) {
        benchmark.compare(workload, "beam", workload.beamEvents());
      }
    }
    new ObjectMapper()
        .writerWithDefaultPrettyPrinter()
        .writeValue(TARGET.resolve("results.json").toFile(), benchmark.ratios);
    Files.writeString(TARGET.resolve("ratios.svg"), Chart.of(benchmark.ratios));
    if (latency) {
      System.out.println("latency " + Latency.measure(benchmark.kafkaPeak / 2, ""));
      System.out.println(
          "latency with exactly-once commits every 1 s "
              + Latency.measure(
                  benchmark.kafkaPeak / 2,
                  " --checkpoint-interval 1s --state-dir "
                      + Files.createTempDirectory(TARGET, "state")));
    }
  }

  /**
   * Gives each contestant an archive of its classes, as the launcher does, and prints what start-up
   * then costs.
   */
  private static void archiveClasses() throws IOException, InterruptedException {
    Workload workload = Workload.ALL.get(0);
    List<String> few =
        Inputs.write(workload.data(), 1000, Files.createDirectories(TARGET.resolve("inputs")))
            .stream()
            .map(Path::toString)
            .toList();
    for (String peer : List.of("ours", "flink", "beam")) {
      ProcessBuilder first = process(workload, peer, few);
      first.command().set(1, "-XX:DumpLoadedClassList=" + TARGET.resolve("classes.list"));
      time(first);
      time(
          java(
              archive(peer),
              first.command().get(first.command().indexOf("-cp") + 1),
              "-Xshare:dump -XX:SharedClassListFile=" + TARGET.resolve("classes.list")));
      System.out.printf(
          Locale.ROOT, "start-up of %s: %.1f s%n", peer, time(process(workload, peer, few)));
    }
  }

  private static Path archive(String peer) {
    return TARGET.resolve(peer + ".jsa");
  }

  private void compare(Workload workload, String other, long events) throws Exception {
    List<Path> files =
        Inputs.write(workload.data(), events, Files.createDirectories(TARGET.resolve("inputs")));
    Map<String, List<Double>> seconds = new LinkedHashMap<>();
    Map<Digest, String> outputs = new HashMap<>();
    try (LocalKafka kafka = workload.mode() == Workload.Mode.KAFKA ? new LocalKafka() : null) {
      if (kafka != null) {
        kafka.fill("in", files);
      }
      for (int round = 0; round < rounds; round++) {
        for (String peer : List.of("ours", other)) {
          List<String> ends =
              kafka == null
                  ? files.stream().map(Path::toString).toList()
                  : List.of(kafka.address("in"), kafka.address(peer + round));
          seconds
              .computeIfAbsent(peer, unused -> new ArrayList<>())
              .add(time(process(workload, peer, ends)));
          try (Stream<String> lines =
              kafka == null ? Files.lines(TARGET.resolve("out")) : kafka.read(peer + round)) {
            outputs.put(digest(workload, lines), peer);
          }
        }
      }
    }
    if (outputs.size() != 1) {
      throw new IllegalStateException(workload.name() + ": the outputs differ: " + outputs);
    }
    double ours = median(requireNonNull(seconds.get("ours")));
    if (workload.mode() == Workload.Mode.KAFKA) {
      kafkaPeak = Math.round(events / ours);
    }
    seconds.forEach(
        (peer, times) -> {
          double ratio = Math.round(100 * median(times) / ours) / 100.0;
          System.out.printf(
              Locale.ROOT,
              "%-14s %-6s %,12d events %7.1f s %,10.0f events/s  ratio %.2f  %s%n",
              workload.name(),
              peer,
              events,
              median(times),
              events / median(times),
              ratio,
              times);
          if (!peer.equals("ours")) {
            ratios.add(new Ratio(workload.name(), peer, ratio));
          }
        });
  }

  private static ProcessBuilder process(Workload workload, String peer, List<String> ends) {
    if (peer.equals("ours")) {
      return ours(workload.command(ends));
    }
    String main = (peer.equals("flink") ? FlinkPeer.class : BeamPeer.class).getName();
    return java(
        archive(peer),
        JAR + File.pathSeparator + TARGET.resolve("peers.jar"),
        main + " " + workload.name() + " " + String.join(" ", ends));
  }

  private static double time(ProcessBuilder process) throws IOException, InterruptedException {
    long start = System.nanoTime();
    if (process
            .redirectOutput(TARGET.resolve("out").toFile())
            .redirectError(TARGET.resolve("err").toFile())
            .start()
            .waitFor()
        != 0) {
      throw new IllegalStateException(
          process.command() + " failed: " + Files.readString(TARGET.resolve("err")));
    }
    return Math.round((System.nanoTime() - start) / 1e8) / 10.0;
  }

  /** Flink's interval join drops unmatched records, so there only the pairs can be compared. */
  private static Digest digest(Workload workload, Stream<String> lines) throws IOException {
    LongSummaryStatistics hashes =
        lines
            .mapToLong(line -> new SplittableRandom(line.hashCode()).nextInt())
            .summaryStatistics();
    Matcher unmatched = UNMATCHED.matcher(Files.readString(TARGET.resolve("err")));
    return new Digest(
        hashes.getCount(),
        hashes.getSum(),
        workload.kind() == Workload.Kind.JOIN && unmatched.find()
            ? Long.parseLong(unmatched.group(1).replace(",", ""))
            : 0);
  }

  private static double median(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }

  static ProcessBuilder ours(String line) {
    return java(archive("ours"), JAR, "dev.tidemark.cli.Main " + line);
  }

  static ProcessBuilder java(Path archive, String classPath, String line) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:SharedArchiveFile=" + archive,
                "-Xlog:disable",
                "@java.options",
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:+UseTransparentHugePages",
                "-Xms2g",
                "-Xmx2g",
                "-XX:+UseParallelGC",
                "-cp",
                classPath));
    command.addAll(List.of(line.split(" ", -1)));
    return new ProcessBuilder(command);
  }
}
