package dev.tidemark.benchmark;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Starts and times the contestants, each in a JVM of its own with the same settings. */
final class Processes {
  static final Path TARGET = Path.of("benchmarks/target");
  static final Path PEERS = TARGET.resolve("peers.jar");
  private static final String JAR = "runners/target/tidemark.jar";

  private static final Pattern UNMATCHED = Pattern.compile("([\\d,]+) unmatched");

  private Processes() {}

  /**
   * Gives a contestant an archive of its classes, as the launcher does, and returns what start-up
   * then costs, in seconds.
   */
  static double archiveClasses(Contestant contestant) throws IOException, InterruptedException {
    Workload workload = Workload.named("hourly-tips");
    Workload.Ends few =
        new Workload.Ends(
            InputFiles.write(workload, 1000).stream().map(Path::toString).toList(), "-", "-");
    ProcessBuilder first = of(workload, contestant, few);
    first.command().set(1, "-XX:DumpLoadedClassList=" + TARGET.resolve("classes.list"));
    time(first);
    time(
        java(
            archive(contestant),
            first.command().get(first.command().indexOf("-cp") + 1),
            "-Xshare:dump -XX:SharedClassListFile=" + TARGET.resolve("classes.list")));
    return time(of(workload, contestant, few));
  }

  private static Path archive(Contestant contestant) {
    return TARGET.resolve(contestant.label() + ".jsa");
  }

  static ProcessBuilder of(Workload workload, Contestant contestant, Workload.Ends ends)
      throws IOException {
    return contestant == Contestant.OURS
        ? ours(workload.command(ends))
        : peer(contestant, workload.name() + " " + ends.arguments());
  }

  static ProcessBuilder peer(Contestant contestant, String arguments) throws IOException {
    List<String> classPath = new ArrayList<>(List.of(JAR, PEERS.toString()));
    // Beam would find the broker's Jackson module for Scala, and fail on the planner's older Scala.
    if (contestant != Contestant.BEAM) {
      classPath.add(Files.readString(Path.of("benchmarks/engines/target/classpath.txt")));
      classPath.add(Files.readString(TARGET.resolve("classpath.txt")));
    }
    return java(
        archive(contestant),
        String.join(File.pathSeparator, classPath),
        contestant.mainClass() + " " + arguments);
  }

  static double time(ProcessBuilder process) throws IOException, InterruptedException {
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

  static ProcessBuilder ours(String line) {
    return java(archive(Contestant.OURS), JAR, Contestant.OURS.mainClass() + " " + line);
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

  /** The results of the process that was timed last. */
  static Path lastOutput() {
    return TARGET.resolve("out");
  }

  static long lastUnmatched() throws IOException {
    Matcher unmatched = UNMATCHED.matcher(Files.readString(TARGET.resolve("err")));
    return unmatched.find() ? Long.parseLong(unmatched.group(1).replace(",", "")) : 0;
  }
}
