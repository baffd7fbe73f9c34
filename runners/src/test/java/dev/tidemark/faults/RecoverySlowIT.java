package dev.tidemark.faults;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.tidemark.fixtures.Broker;
import dev.tidemark.fixtures.Child;
import dev.tidemark.fixtures.Load;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.internal.files.Durable;
import dev.tidemark.internal.run.Summary;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import org.junit.Before;
import org.junit.ClassRule;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The built jar under load, killed and resumed, against a run that nothing interrupts. */
public class RecoverySlowIT {
  @ClassRule public static final Broker BROKER = new Broker();
  private static final int RANDOM_KILLS = Integer.getInteger("tidemark.kills", 1);
  @Rule public final TemporaryFolder folder = new TemporaryFolder();
  private Path scratch;
  private Path state;
  private String command;

  @Before
  public void makeFolders() {
    scratch = folder.getRoot().toPath();
    state = scratch.resolve("state");
  }

  private int attempts() throws IOException {
    return Durable.list(state.resolve("checkpoints")).stream()
        .mapToInt(attempt -> Integer.parseInt(attempt.getFileName().toString()))
        .max()
        .orElse(0);
  }

  /** Starts the job, and waits until it has made some checkpoints, feeding it before each. */
  private Child runFor(int checkpoints, Load load, String options) throws IOException {
    int attempt = attempts() + 1;
    Child job = Child.tidemark(scratch, command + " --checkpoint-interval 300ms " + options);
    try {
      for (int i = 0; i < checkpoints; i++) {
        long before = Load.checkpoints(state, attempt);
        load.feedSlice();
        job.runUntil("a checkpoint", () -> Load.checkpoints(state, attempt) > before);
      }
      return job;
    } catch (RuntimeException | Error e) {
      job.close();
      throw e;
    }
  }

  private void killAtRandom(Load load) throws IOException {
    Random random = new Random(RANDOM_KILLS);
    for (int kill = 0; kill < RANDOM_KILLS; kill++) {
      try (Child job =
          runFor(1 + random.nextInt(3), load, "--parallelism " + (1 + random.nextInt(3)))) {
        // The job is still at work on these when the kill comes.
        for (int slices = 1 + random.nextInt(3); slices > 0; slices--) {
          load.feedSlice();
        }
        assertTrue(job.err(), job.process.isAlive());
      }
    }
  }

  private void finishAndCompare(Child running, Load load, String job, Callable<List<String>> output)
      throws Exception {
    try (running) {
      load.feedEnd();
      List<String> expected = Load.uninterrupted(job, scratch.resolve("expected"));
      running.runUntil("all output", () -> output.call().size() >= expected.size());
      String err = running.stop().succeeded().err();
      Outcome.assertSameLines(job, expected, output.call());
      assertThat(err, containsString(Summary.number(load.sent()) + " read"));
      assertFalse(err, err.contains("still waiting"));
      System.out.println(
          job.split(" ")[0]
              + ": "
              + load.sent()
              + " records in, "
              + expected.size()
              + " out, "
              + attempts()
              + " starts, none lost or repeated");
    }
  }

  @Test
  public void windowsToKafkaSurviveKillsABrokerRestartAndRescaling() throws Exception {
    Load load = new Load(BROKER, "windows");
    String job = "hourly-tips --size 20s --value v" + load.union();
    command = job + " --state-dir " + state + " --output " + BROKER.create("tips", 4);
    load.feedSlice();
    try (Child early = Child.tidemark(scratch, command + " --checkpoint-interval 1d")) {
      early.runUntil(
          "output waits for a checkpoint",
          () ->
              Durable.list(state.resolve("outbox")).stream()
                  .anyMatch(file -> file.toString().endsWith(".spool")));
      assertEquals(List.of(), BROKER.outputs("tips"));
      Outcome.of(command).failed(2, "another run is using the state directory");
    }
    killAtRandom(load);
    try (Child restarted = runFor(2, load, "--parallelism 2")) {
      assertThat(restarted.err(), containsString("resuming from"));
      BROKER.killAndRestart();
      load.feedSlice();
      restarted.runUntil(
          "it has caught up", () -> BROKER.committed("tidemark-hourly-tips") == load.sent());
      String err = restarted.stop().succeeded().err();
      assertThat(err, containsString("tidemark: saved " + state.resolve("savepoints")));
      assertThat(
          "open windows must not be flushed",
          BROKER.outputs("tips").toString(),
          org.hamcrest.Matchers.not(
              containsString(
                  "\"window_start\":\""
                      + java.time.Instant.ofEpochMilli(
                          (1_700_000_000_000L + load.sent() * 10 - 3000) / 20_000 * 20_000))));
    }
    finishAndCompare(runFor(1, load, "--parallelism 3"), load, job, () -> BROKER.outputs("tips"));
    assertEquals(4, BROKER.assertInOrder("tips", "window_start"));
  }

  @Test
  public void joinsToAFolderSurviveKillsAndAChangeOfBackend() throws Exception {
    Load load = new Load(BROKER, "joins");
    String job = "join --timeout 8s" + load.sides();
    command =
        job + " --state-backend heap --state-dir " + state + " --output " + scratch.resolve("out");
    killAtRandom(load);
    Outcome.of(command.replace("heap", "rocksdb")).failed(2, "--state-backend was heap");
    try (Child stopped = runFor(2, load, "--parallelism 2")) {
      stopped.stop().succeeded();
    }
    command = command.replace("heap", "rocksdb");
    finishAndCompare(
        runFor(1, load, "--parallelism 3"),
        load,
        job,
        () -> Outcome.linesIn(scratch.resolve("out")));
  }
}
