package dev.tidemark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasItem;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.tidemark.fixtures.Outcome;
import dev.tidemark.internal.recovery.StateDir;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class CommandTest {
  private static final Path FARES = Outcome.ROOT.resolve("testdata/fares.csv");
  private static final String COUNT = "timeout-count --key k --time t --runner direct";
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private Path path(String name) {
    return folder.getRoot().toPath().resolve(name);
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.newFile().toPath(), text);
  }

  @Test
  public void aReplayedDisorderedInputGivesTheSameEverywhere() throws IOException {
    for (String seed : List.of("1", "2")) {
      Outcome.of(
              "generate fares --count 12000 --keys 40 --disorder 50m --spacing "
                  + seed
                  + "s --seed "
                  + seed
                  + " --output %s",
              path("in" + seed + ".csv.gz"))
          .succeeded();
    }
    for (String job :
        List.of(
            "hourly-tips",
            "hourly-tips --top --size 10m",
            "timeout-count --key driverId --time startTime")) {
      List<List<String>> outputs = new ArrayList<>();
      for (String engine :
          List.of("--runner direct", "--parallelism 1", "--parallelism 3 -- --maxBundleSize=7")) {
        Path out = folder.newFolder().toPath();
        Outcome.of(
                job + " --input %s --out-of-orderness 20m --output %s " + engine, path("in*"), out)
            .succeeded();
        outputs.add(Outcome.linesIn(out));
      }
      outputs.forEach(output -> Outcome.assertSameLines(job, outputs.get(0), output));
      assertThat(
          outputs.get(0).stream().filter(line -> line.startsWith("late")).count(),
          greaterThan(500L));
    }
  }

  @Test
  public void wholeFilesGiveTheSameOnEveryEngine() {
    String job =
        "rides-and-fares --rides " + FARES.resolveSibling("rides.jsonl") + " --fares " + FARES;
    List<String> direct = Outcome.of(job + " --runner direct").lines();
    assertEquals(10, direct.size());
    for (String engine :
        List.of("--parallelism 5", "--state-backend rocksdb", "--state-dir " + path("state"))) {
      assertEquals(engine, direct, Outcome.of(job + " " + engine).lines());
    }
  }

  @Test
  public void aFolderGetsEveryOutputAndASummaryThatAddsUp() throws IOException {
    Outcome run =
        Outcome.of(
                "hourly-tips --input %s --replay --output %s --output-format csv",
                FARES, path("out"))
            .succeeded();
    assertEquals("", run.out());
    assertThat(run.err(), containsString("10 read = 8 used + 1 late + 1 rejected"));
    assertThat(run.err(), containsString("--out-of-orderness 1h would have kept"));
    assertEquals(
        Outcome.json(
            "{\"job\":\"hourly-tips\",\"read\":10,\"used\":8,\"filtered\":0,\"late\":1,\"unmatched\":0,\"pending\":0,\"rejected\":1,\"results\":5}"),
        Outcome.json(Files.readString(path("out/summary.json"))));
    assertThat(
        Outcome.linesIn(path("out")),
        hasItem("results 2013000002,2013-01-01T00:00:00Z,2013-01-01T01:00:00Z,3.94,2,0"));
    Outcome.of("hourly-tips --input %s --output %s", FARES, path("out")).failed(2, "is not empty");
  }

  @Test
  public void emptyAndUnreadableInputs() throws IOException {
    for (String engine : List.of("", " --replay", " --runner direct --replay")) {
      Path out = folder.newFolder().toPath();
      assertThat(
          Outcome.of(
                  "timeout-count --key k --time t --input %s --output %s" + engine,
                  file("k,t\n"),
                  out)
              .succeeded()
              .err(),
          containsString("0 results; 0 read"));
      assertTrue(Files.exists(out.resolve("summary.json")));
    }
    Outcome.of(COUNT + " --input %s", file("k,t\na,never\n")).failed(2, "no record could be read");
  }

  @Test
  public void wrongUsageGetsOneClearLine() {
    Outcome.of("hourly-tips").failed(2, "--input is needed");
    Outcome.of("hourly-tips --input %s", path("nope.csv")).failed(2, "no such file");
    Outcome.of("hourly-tips --input %s --key drivr", FARES)
        .failed(2, "no field 'drivr' for --key; the fields are rideId, taxiId, driverId");
    Outcome.of("hourly-tips --input %s --size 5", FARES).failed(2, "'5' is not a duration");
    Outcome.of("hourly-tips --input %s --size 1d --slide 1s", FARES).failed(2, "86400 windows");
    Outcome.of("hourly-tips --input %s -- --noSuchOption=1", FARES).failed(2, "noSuchOption");
    Outcome.of("hourly-tips --input %s --runner direct --state-dir x", FARES)
        .failed(2, "need --runner flink");
    Outcome.of("window --input %s --time startTime", FARES).failed(2, "give one of --size");
    Outcome.of("hourly-tip").failed(2, "hourly-tips");
  }

  @Test
  public void anOutputThatCannotBeWrittenFailsPlainly() throws IOException {
    Outcome.of("hourly-tips --input %s --output %s", FARES, file("").resolve("out"))
        .failed(1, "cannot write to the output folder");
  }

  @Test
  public void aTerminalGetsATableThatUsersTextCannotSteer() {
    assertEquals(
        "key         count  first                 last\n\\u001b[2Ja  1      1970-01-01T00:00:01Z  1970-01-01T00:00:01Z\n",
        Outcome.fed(
                new ByteArrayInputStream("k,t\n\033[2Ja,1\n".getBytes(UTF_8)),
                true,
                COUNT + " --input -")
            .succeeded()
            .out());
  }

  @Test
  public void standardInputAndASocketFormAUnionOnBothRunners() throws Exception {
    for (String runner : List.of("direct", "flink")) {
      try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
        CompletableFuture<Void> sent =
            CompletableFuture.runAsync(
                () -> {
                  try (Socket client = server.accept()) {
                    client
                        .getOutputStream()
                        .write(
                            "{\"k\":\"a\",\"t\":500}\n{\"k\":\"a\",\"t\":\"2999-01-01\"}\n{\"k\":\"a\",\"t\":1}\n"
                                .getBytes(UTF_8));
                  } catch (IOException e) {
                    throw new UncheckedIOException(e);
                  }
                });
        Outcome run =
            Outcome.fed(
                new ByteArrayInputStream("t;k\n2;a\n501;a".getBytes(UTF_8)),
                false,
                "timeout-count --key k --time t --input - --input socket://127.0.0.1:%s --runner "
                    + runner,
                server.getLocalPort());
        sent.get();
        assertEquals(
            List.of(1, 2),
            run.lines().stream().map(line -> Outcome.json(line).get("count").asInt()).toList());
        assertThat(run.err(), containsString("5 read = 3 used + 1 late + 1 rejected"));
      }
    }
  }

  @Test
  public void recordsTimedByTheClockAreAllCounted() throws IOException {
    for (String mode : List.of("ingestion", "processing")) {
      for (String runner : List.of("direct", "flink")) {
        assertEquals(
            3,
            Outcome.of(
                    "window --size 1h --input %s --runner %s --time-mode %s",
                    file("{}\n{}\n{}\n"), runner, mode)
                .lines()
                .stream()
                .mapToInt(line -> Outcome.json(line).get("count").asInt())
                .sum());
      }
    }
  }

  @Test
  public void aStateDirectoryBelongsToOneJobAndOneRunAtATime() throws IOException {
    String job =
        "hourly-tips --input "
            + FARES
            + " --replay --state-dir "
            + path("state")
            + " --output "
            + path("out");
    try (StateDir held = new StateDir(path("state").toString(), null)) {
      Outcome.of(job).failed(2, "another run is using");
      assertTrue(held.pinned().isEmpty());
    }
    Outcome.of(job.replace(path("out").toString(), folder.getRoot().toString()))
        .failed(2, "is not empty");
    Outcome.of(job).succeeded();
    List<String> first = Outcome.linesIn(path("out"));
    assertEquals(7, first.size());
    assertThat(
        Outcome.of(job + " --parallelism 3").succeeded().err(), containsString("already finished"));
    assertEquals(first, Outcome.linesIn(path("out")));
    Outcome.of(job + " --size 2h --key taxiId")
        .failed(2, "--key was the default and is now taxiId; --size was the default and is now 2h");
    Outcome.of(job.replace("hourly-tips", "window --time startTime --size 1h"))
        .failed(2, "the job was hourly-tips and is now window");
    Outcome.of(job + "2").failed(2, "the output was");
  }

  @Test
  public void inspectAgreesWithTheJobAndItsOptionsCanBeReused() throws IOException {
    Outcome.of("generate clicks --count 5000 --disorder 3m --output %s", path("clicks.csv"))
        .succeeded();
    Map<String, String> found =
        Outcome.of("inspect %s --out-of-orderness 90s", path("clicks.csv")).lines().stream()
            .collect(
                Collectors.toMap(
                    line -> line.substring(0, 12).strip(),
                    line -> line.substring(13),
                    (one, other) -> one));
    String job =
        "timeout-count --runner direct --input "
            + path("clicks.csv")
            + " "
            + found.get("read with")
            + " ";
    assertThat(
        Outcome.of(job + "--out-of-orderness 90s").succeeded().err(),
        containsString(" + " + found.get("late").split(" ")[0] + " late"));
    assertThat(
        Outcome.of(job + found.get("keeps all")).succeeded().err(),
        containsString("5,000 read = 5,000 used"));
    assertEquals("100", found.get("keys"));
  }

  @Test
  public void theReportKeepsMarkupAsText() throws IOException {
    Outcome.of(
            "inspect %s --key k --report %s",
            file("k,time\n<script>alert(1)</script>,500\nb,1\n"), path("r.html"))
        .succeeded();
    String page = Files.readString(path("r.html"));
    assertThat(page, containsString("&lt;script&gt;alert(1)"));
    assertFalse(page.contains("<script"));
    assertThat(page, containsString("<circle class=late"));
  }

  @Test
  public void generatedRidesAndFaresBelongTogether() {
    Outcome.of("generate rides --count 300 --disorder 9m --output %s", path("rides")).succeeded();
    Outcome.of("generate fares --count 300 --loss 0.2 --output %s", path("fares")).succeeded();
    int fares = Outcome.of("generate fares --count 300 --loss 0.2").lines().size();
    assertEquals(240, fares, 25);
    assertThat(
        Outcome.of(
                "rides-and-fares --runner direct --rides %s --fares %s",
                path("rides"), path("fares"))
            .succeeded()
            .err(),
        containsString(fares * 2 + " used + 300 filtered + " + (300 - fares) + " unmatched"));
  }

  @Test
  public void everyCommandHasHelpWithAnExampleThatWorks() {
    for (String name : Invocation.parser("").getSubcommands().keySet()) {
      String example =
          Outcome.of(name + " --help")
              .succeeded()
              .out()
              .replaceFirst("(?s).*Example:\\s+", "")
              .replaceAll("\\s+", " ")
              .strip();
      if (name.endsWith("-server") || name.endsWith("-service")) {
        // A server runs until it is stopped; its own test starts it.
        assertTrue(
            Invocation.parser(name)
                .parseArgs(Outcome.words(example.replaceFirst("tidemark ", "")))
                .hasSubcommand());
        continue;
      }
      if (name.equals("new")) {
        Path project = folder.getRoot().toPath().resolve(example.replace("tidemark new ", ""));
        Outcome.of("new %s", project).succeeded();
        assertTrue(Files.isRegularFile(project.resolve("pom.xml")));
        Outcome.of("new %s", project).failed(2, "never overwritten");
        continue;
      }
      if (name.equals("completion")) {
        assertThat(Outcome.of(name).succeeded().out(), containsString("--out-of-orderness"));
        continue;
      }
      assertFalse(
          example,
          Outcome.of(
                  example
                          .replaceFirst("tidemark ", "")
                          .replaceAll("testdata|examples", Outcome.ROOT + "/$0")
                      + (example.matches(".* (generate|inspect) .*") ? "" : " --runner direct"))
              .lines()
              .isEmpty());
    }
    assertThat(Outcome.of("--version").succeeded().out(), containsString("tidemark "));
  }
}
