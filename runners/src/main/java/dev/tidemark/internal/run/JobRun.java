package dev.tidemark.internal.run;

import dev.tidemark.internal.console.ExitStatus;
import dev.tidemark.internal.console.Scratch;
import dev.tidemark.internal.console.Shell;
import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.engine.ContextClassLoader;
import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.engine.Execution;
import dev.tidemark.internal.engine.FlinkSettings;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.flink.ApplicationMode;
import dev.tidemark.internal.flink.Restore;
import dev.tidemark.internal.flink.Submission;
import dev.tidemark.internal.job.JobOutputs;
import dev.tidemark.internal.recovery.Locations;
import dev.tidemark.internal.recovery.StateDir;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.internal.sink.Notices;
import dev.tidemark.internal.sink.Outbox;
import dev.tidemark.internal.sink.Output;
import dev.tidemark.internal.sink.OutputListener;
import dev.tidemark.internal.sink.OutputName;
import dev.tidemark.internal.source.InputOptions;
import dev.tidemark.internal.time.Durations;
import dev.tidemark.internal.usercode.UserJob;
import dev.tidemark.options.KeyingOptions;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.jspecify.annotations.Nullable;

/** One run of a job: opens its ends, builds the pipeline, follows it, and reports. */
public final class JobRun {
  private static final long POLL_MILLIS = 100;
  private static final Duration CANCEL_PATIENCE = Duration.ofSeconds(10);
  private final RunRequest request;
  private final Terminal terminal;
  private final Recovery recovery;
  private final OutputTarget target;
  private final PipelineOptions options;
  private final boolean remote;
  private final boolean recovered = ApplicationMode.hasRecoveredJob();
  private Set<OutputName> outputNames = Set.of();
  private boolean usesClock;
  private @Nullable Location resumedFrom;

  public JobRun(RunRequest request, Terminal terminal) {
    this.request = request;
    this.terminal = terminal;
    recovery = request.recovery();
    target = request.output();
    remote = request.engine().isRemote();
    request.engine().prepare();
    options =
        request
            .engine()
            .options(
                "tidemark-" + request.name() + "-" + UUID.randomUUID().toString().substring(0, 8));
  }

  /** Returns the exit status. */
  public int run() throws Exception {
    String stateDir = recovery.stateDir();
    if (stateDir == null && recovery.savepoint() != null) {
      stateDir = Files.createTempDirectory(Scratch.SHARED, "tidemark-state").toString();
      terminal.say("tidemark: no --state-dir was given, so checkpoints go to " + stateDir);
    }
    try (ContextClassLoader loader =
            new ContextClassLoader(
                new UserJob(request.job().job(), request.job().jars()).loader());
        StateDir state = stateDir == null ? null : new StateDir(stateDir, recovery.savepoint());
        OutputListener listener =
            new OutputListener(options.getJobName(), target.printer(terminal));
        Closeable notices = Notices.listen(options.getJobName(), this::tell)) {
      OpenInputs inputs = new OpenInputs(request, state, terminal);
      if (state != null) {
        KeyingOptions keying = options.as(KeyingOptions.class);
        keying.setKeying(state.keying(keying.getKeying()));
      }
      // A job that cannot be built must leave the state directory and the output as they were.
      Pipeline pipeline = Pipeline.create(options);
      boolean bounded =
          state == null && recovery.backend() != FlinkSettings.Backend.ROCKSDB && inputs.areWhole();
      JobOutputs outputs = request.job().apply(inputs.read(pipeline, bounded));
      outputNames = outputs.names();
      outputs.warnings().forEach(warning -> terminal.say("warning: " + warning));
      if (!inputs.areWhole()) {
        outputs.timingWarnings().forEach(warning -> terminal.say("warning: " + warning));
      }
      options
          .as(InputOptions.class)
          .setTidemarkSlowStart(outputs.startsWithFunction() && state != null);
      usesClock = outputs.usesClock() || request.job().processingTime();
      String run = state == null ? UUID.randomUUID().toString() : identify(state, inputs);
      target.claim(
          new Output.Run(
              run, options.getJobName(), outputNames, state != null && state.attempt() > 1));
      boolean finite = inputs.areFinite();
      Outbox outbox = target.outbox(options, state, finite && !Submission.underFlinkClient());
      if (state != null && outbox != null && !recovered) {
        outbox.requireUnused();
        if (outbox.complete()) {
          terminal.say(
              "tidemark: this run has already finished; use a new --state-dir to run it again");
          return finish(outbox.counts());
        }
        outbox.startAttempt();
      }
      try {
        target.attach(outputs, outbox, finite);
        Execution execution = start(pipeline, state, finite);
        String detached = execution.detachedId();
        if (detached != null && state != null) {
          // Flink's client knows only the cluster's folder for savepoints, not the job's.
          tell(
              "to stop it: "
                  + Shell.command(
                      List.of(
                          "flink", "stop", "--savepointPath", state.savepoints().uri(), detached)));
        }
        int status = detached != null ? 0 : follow(execution, state, outbox, listener, finite);
        execution
            .counters()
            .forEach(
                (name, count) -> terminal.say("  counter " + name + ": " + Summary.number(count)));
        return status;
      } catch (Exception e) {
        if (state == null) {
          target.abandon();
        }
        throw resumedFrom == null ? e : Restore.explain(resumedFrom.toString(), e);
      }
    }
  }

  private void tell(String notice) {
    terminal.say("tidemark: " + notice);
  }

  private String identify(StateDir state, OpenInputs inputs) throws IOException {
    Map<String, String> meaning = new TreeMap<>(recovery.meaning());
    meaning.putAll(inputs.identities());
    String run = state.identify(meaning, recovery.changes(), target.identity());
    inputs.requireUnchanged(state.pinned());
    state.record();
    return run;
  }

  private Execution start(Pipeline pipeline, @Nullable StateDir state, boolean finite)
      throws IOException {
    Configuration flink = FlinkSettings.withoutCheckpoints(recovery.backend());
    Restore restore = null;
    if (recovered) {
      tell("the job manager has recovered the job, which goes on");
    } else if (state != null) {
      FlinkSettings.Backend backend =
          Objects.requireNonNullElse(recovery.backend(), FlinkSettings.Backend.ROCKSDB);
      Location from = state.begin(backend.name().toLowerCase(Locale.ROOT));
      resumedFrom = from;
      restore =
          from == null
              ? null
              : new Restore(
                  from.uri(), state.checkpoints().resolve("resume").uri(), recovery.discarded());
      flink =
          FlinkSettings.withCheckpoints(
              backend, recovery.interval(), state.checkpoints().uri(), state.savepoints().uri());
      terminal.say(
          "tidemark: "
              + (from == null ? "starting" : "resuming from " + from)
              + "; output is "
              + (target.isStandardOutput() ? "at least" : "exactly")
              + " once, published every "
              + Durations.format(recovery.interval()));
    } else if (!finite) {
      terminal.say(
          "tidemark: without --state-dir nothing is saved: a stop loses open windows, and a new run repeats or skips output");
    }
    if (options.as(KeyingOptions.class).getKeying() == KeyingOptions.Keying.PER_KEY) {
      FlinkSettings.forKeyingPerKey(flink);
    } else if (!finite && request.engine().runner() == Engine.Runner.FLINK) {
      FlinkSettings.forShardedStream(flink);
    }
    request.engine().flink().addAll(flink);
    Execution execution = request.engine().start(pipeline, request.job().jars(), restore);
    request
        .engine()
        .flink()
        .getOptional(RestOptions.BIND_PORT)
        .ifPresent(port -> terminal.say("tidemark: the dashboard is at http://127.0.0.1:" + port));
    return execution;
  }

  private int follow(
      Execution execution,
      @Nullable StateDir state,
      @Nullable Outbox outbox,
      OutputListener listener,
      boolean finite)
      throws Exception {
    Progress progress = new Progress(terminal, options.getJobName(), listener);
    boolean interrupted = false;
    // A job manager that is told to go must leave its job to the next one.
    try (Signals signals = new Signals(!ApplicationMode.isOn())) {
      while (!interrupted && !execution.await(POLL_MILLIS)) {
        if (remote) {
          execution.takeNotices().forEach(this::tell);
        } else {
          progress.update();
        }
        interrupted = signals.received();
      }
      if (interrupted && state == null) {
        cancel(execution);
        if (outbox != null) {
          outbox.drain();
        }
        target.abandon();
        report(listener.counts());
        terminal.say("tidemark: stopped before the end of input");
        return finite ? ExitStatus.FAILED : 0;
      }
      if (interrupted && state != null) {
        stop(execution, state);
      }
    }
    if (outbox == null && remote) {
      terminal.say(
          "tidemark: finished; a summary needs --state-dir or an output folder on a cluster");
      return 0;
    }
    if (outbox == null) {
      return finish(listener.counts());
    }
    if (outbox.complete()) {
      return finish(outbox.counts());
    }
    if (state == null) {
      throw new IOException(
          "the job ended without writing to the output folder; on a cluster, every worker must see it at the same path");
    }
    // Processing-time timers can still fire after the savepoint; what they made is not covered by
    // it.
    if (!usesClock) {
      outbox.drain();
    }
    report(outbox.counts());
    return 0;
  }

  private void stop(Execution execution, StateDir state) throws Exception {
    terminal.say("tidemark: stopping with a savepoint; open windows stay open");
    Location savepoint;
    try {
      savepoint = Locations.of(execution.stop(state.savepoints().uri()));
    } catch (ExecutionException e) {
      cancel(execution);
      throw new IOException(
          "stopped without a savepoint, so the same command resumes from the newest checkpoint", e);
    }
    state.describe(savepoint);
    terminal.say("tidemark: saved " + savepoint + "; the same command resumes from it");
  }

  private void cancel(Execution execution) throws ExecutionException, InterruptedException {
    if (!execution.cancelWithin(CANCEL_PATIENCE)) {
      tell("a step has not answered the request to stop, and is not waited for");
    }
  }

  private Summary report(Counts counts) throws IOException {
    Summary summary = new Summary(request.name(), counts, request.bound());
    summary.print(terminal);
    target.warnings().forEach(warning -> terminal.say("warning: " + warning));
    return summary;
  }

  private int finish(Counts counts) throws IOException {
    Summary summary = report(counts);
    target.finish(summary, outputNames);
    if (summary.readNothing()) {
      terminal.say("tidemark: no record could be read");
    }
    return summary.readNothing() ? ExitStatus.WRONG_USAGE : 0;
  }
}
