package dev.tidemark.benchmark;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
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
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.io.function.Uncheck;

/**
 * Runs ours and its peers in turn, each as a process of its own, checks that their outputs are
 * equal, and reports medians.
 */
public final class Benchmark {
  public record Ratio(String workload, String peer, double ratio) {}

  /** The lines of an output, in any order. */
  private record Digest(long lines, long sum, long unmatched) {}

  private final List<Ratio> ratios = new ArrayList<>();

  private final int rounds;
  private final Map<Contestant, Double> startUps = new HashMap<>();
  private long kafkaPeak;

  private Benchmark(int rounds) {
    this.rounds = rounds;
  }

  public static void main(String[] arguments) throws Exception {
    List<String> names = new ArrayList<>(List.of(arguments));
    boolean quick = names.remove("--quick");
    int rounds = takeNumber(names, "--rounds=", quick ? 1 : 3);
    int divisor = takeNumber(names, "--divide=", 1);
    boolean everything = names.isEmpty() && !quick;
    boolean latency = everything || names.contains("latency");
    boolean capacity = everything || names.contains("capacity");
    boolean runners = everything || names.contains("runners");
    List<Workload> workloads =
        names.isEmpty()
            ? Workload.ALL.stream()
                .filter(workload -> !quick || workload.data().isOrders())
                .toList()
            : names.stream()
                .filter(name -> !name.equals("capacity") && !name.equals("runners"))
                .map(name -> name.equals("latency") ? "kafka" : name)
                .distinct()
                .map(Workload::named)
                .toList();

    Benchmark benchmark = new Benchmark(rounds);
    benchmark.prepare(Contestant.OURS);
    for (Workload workload : workloads) {
      for (Map.Entry<Contestant, Long> peer : workload.events().entrySet()) {
        benchmark.compare(workload, peer.getKey(), peer.getValue() / divisor);
      }
    }
    if (!workloads.isEmpty()) {
      benchmark.writeResults();
    }
    if (latency) {
      benchmark.measureLatency();
    }
    if (capacity) {
      System.out.println(Capacity.tenTimesTheEvents());
      System.out.println(Capacity.waitingKeys());
    }
    if (runners) {
      for (Runners runner : Runners.values()) {
        System.out.println(runner.measure());
      }
    }
  }

  private static int takeNumber(List<String> arguments, String option, int otherwise) {
    int number =
        arguments.stream()
            .filter(name -> name.startsWith(option))
            .mapToInt(name -> Integer.parseInt(name.substring(option.length())))
            .findFirst()
            .orElse(otherwise);
    arguments.removeIf(name -> name.startsWith(option));
    return number;
  }

  /** Kafka Streams cannot start without a broker, and loads few classes anyway. */
  private void prepare(Contestant contestant) throws IOException, InterruptedException {
    if (contestant != Contestant.KAFKA_STREAMS && !startUps.containsKey(contestant)) {
      double seconds = Processes.archiveClasses(contestant);
      startUps.put(contestant, seconds);
      System.out.printf(Locale.ROOT, "start-up of %s: %.1f s%n", contestant.label(), seconds);
    }
  }

  private void writeResults() throws IOException {
    new ObjectMapper()
        .writerWithDefaultPrettyPrinter()
        .writeValue(Processes.TARGET.resolve("results.json").toFile(), ratios);
    Files.writeString(Processes.TARGET.resolve("ratios.svg"), Chart.of(ratios));
  }

  private void measureLatency() throws Exception {
    System.out.println("latency " + Latency.measure(kafkaPeak / 2, ""));
    Path state = Files.createTempDirectory(Processes.TARGET, "state");
    System.out.println(
        "latency with exactly-once commits every 1 s "
            + Latency.measure(kafkaPeak / 2, " --checkpoint-interval 1s --state-dir " + state));
    PathUtils.deleteDirectory(state);
  }

  private void compare(Workload workload, Contestant other, long events) throws Exception {
    prepare(other);
    List<Path> files = InputFiles.write(workload, events);
    Map<Contestant, List<Double>> seconds = new LinkedHashMap<>();
    Map<Digest, Contestant> outputs = new HashMap<>();
    try (LocalKafka kafka = workload.mode() == Workload.Mode.KAFKA ? new LocalKafka() : null) {
      if (kafka != null) {
        kafka.fill("in", files, workload.data().isOrders() ? 0 : 1);
      }
      for (int round = 0; round < rounds; round++) {
        for (Contestant peer : List.of(Contestant.OURS, other)) {
          Path scratch = Files.createTempDirectory(Processes.TARGET, "run").toAbsolutePath();
          Path folder = scratch.resolve("output");
          String topic = peer.label() + round;
          if (kafka != null) {
            kafka.create(topic, 1);
          }
          Workload.Ends ends =
              new Workload.Ends(
                  kafka == null
                      ? files.stream().map(Path::toString).toList()
                      : List.of(kafka.address("in")),
                  kafka == null ? folder.toString() : kafka.address(topic),
                  scratch.resolve("state").toString());
          seconds
              .computeIfAbsent(peer, unused -> new ArrayList<>())
              .add(Processes.time(Processes.of(workload, peer, ends)));
          try (Stream<String> lines =
              kafka != null
                  ? kafka.read(topic)
                  : workload.isExactlyOnce()
                      ? linesIn(folder.resolve("results"))
                      : Files.lines(Processes.lastOutput())) {
            outputs.put(
                digest(
                    workload,
                    peer == Contestant.KAFKA_STREAMS ? KafkaStreamsPeer.lastUpdates(lines) : lines),
                peer);
          }
          PathUtils.deleteDirectory(scratch);
        }
      }
    }
    if (outputs.size() != 1) {
      throw new IllegalStateException(workload.name() + ": the outputs differ: " + outputs);
    }
    double ours = median(requireNonNull(seconds.get(Contestant.OURS)));
    if (workload.mode() == Workload.Mode.KAFKA && other == Contestant.FLINK) {
      kafkaPeak = Math.round(events / (ours - requireNonNull(startUps.get(Contestant.OURS))));
    }
    seconds.forEach(
        (peer, times) -> {
          double ratio = Math.round(100 * median(times) / ours) / 100.0;
          System.out.printf(
              Locale.ROOT,
              "%-20s %-13s %,12d events %7.1f s %,10.0f events/s  ratio %.2f  %s%n",
              workload.name(),
              peer.label(),
              events,
              median(times),
              events / median(times),
              ratio,
              times);
          if (peer != Contestant.OURS) {
            ratios.add(new Ratio(workload.name(), peer.label(), ratio));
          }
        });
  }

  /** The lines of a folder's finished files. */
  @SuppressWarnings("StreamResourceLeak") // The caller closes it.
  private static Stream<String> linesIn(Path folder) throws IOException {
    return Files.list(folder)
        .filter(file -> !file.getFileName().toString().startsWith("."))
        .flatMap(file -> Uncheck.apply(Files::lines, file));
  }

  /** Flink's interval join drops unmatched records, so there only the pairs can be compared. */
  private static Digest digest(Workload workload, Stream<String> lines) throws IOException {
    LongSummaryStatistics hashes =
        lines
            .mapToLong(line -> new SplittableRandom(line.hashCode()).nextInt())
            .summaryStatistics();
    return new Digest(
        hashes.getCount(),
        hashes.getSum(),
        workload.kind() == Workload.Kind.JOIN ? Processes.lastUnmatched() : 0);
  }

  private static double median(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }
}
