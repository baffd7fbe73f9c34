package dev.tidemark.promises;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.job.ConfiguredJob;
import dev.tidemark.internal.script.ScriptEvents;
import dev.tidemark.internal.script.ScriptRunner;
import dev.tidemark.internal.sink.OutputName;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.source.RecordStamper;
import dev.tidemark.internal.time.Times;
import dev.tidemark.model.Rec;
import dev.tidemark.model.Streams;
import dev.tidemark.time.WatermarkStrategy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.joda.time.Duration;

/** One generated stream through a real job. On Flink the job crashes half way and is restored. */
final class Trial {
  /** Where a stream is run. */
  enum Setup {
    DIRECT(Engine.Runner.DIRECT, 2, false, 0),
    HEAP_BUNDLES_OF_ONE(Engine.Runner.FLINK, 1, false, 1),
    ROCKSDB_LARGE_BUNDLES(Engine.Runner.FLINK, 3, true, 100_000),
    HEAP_LARGE_BUNDLES(Engine.Runner.FLINK, 2, false, 100_000),
    ROCKSDB_BUNDLES_OF_ONE(Engine.Runner.FLINK, 2, true, 1),
    FLINK_PER_KEY(Engine.Runner.FLINK, 2, false, 50, "--keying=PER_KEY"),
    JOB_SERVER(Engine.Runner.PORTABLE, 2, false, 1000),
    DIRECT_SHARDED(Engine.Runner.DIRECT, 2, false, 0, "--keying=SHARDED"),
    ROCKSDB_PER_KEY(Engine.Runner.FLINK, 3, true, 100_000, "--keying=PER_KEY"),
    JOB_SERVER_SHARDED(Engine.Runner.PORTABLE, 1, false, 7, "--keying=SHARDED");
    final Engine.Runner runner;
    final int parallelism;
    final boolean rocksDb;
    final List<String> arguments = new ArrayList<>();

    Setup(Engine.Runner runner, int parallelism, boolean rocksDb, int bundle, String... more) {
      this.runner = runner;
      this.parallelism = parallelism;
      this.rocksDb = rocksDb;
      arguments.addAll(List.of(more));
      if (runner != Engine.Runner.DIRECT) {
        arguments.add("--maxBundleSize=" + bundle);
      }
    }
  }

  static final String FIELDS = " --key k --time t --time-format ms --where w=y";
  private static final long AFTER_EVERY_DEADLINE = 86_400_000;

  /** What the state backend held half way, and after every deadline but before the end of input. */
  final List<Integer> stateEntries = new ArrayList<>();

  final ScriptRunner.Result result;

  Trial(ConfiguredJob job, List<Rec> records, Setup setup, long seed, Path checkpoints)
      throws Exception {
    Configuration flink = CountedState.configuration(setup.rocksDb);
    flink.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, checkpoints.toUri().toString());
    flink.set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay");
    flink.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_DELAY, java.time.Duration.ZERO);
    boolean onFlink = setup.runner != Engine.Runner.DIRECT;
    result =
        ScriptRunner.play(
            job,
            scriptEvents(job, records, new Random(seed)),
            ScriptRunner.engine(setup.runner, setup.parallelism, flink, setup.arguments),
            () -> {
              stateEntries.add(CountedState.entries());
              if (onFlink && stateEntries.size() == 1) {
                throw new IllegalStateException("a crash, on purpose");
              }
            });
  }

  /**
   * Sends the records in batches, with a watermark that trails the arrival watermarks by chance.
   */
  private static ScriptEvents scriptEvents(ConfiguredJob job, List<Rec> records, Random random) {
    List<RecordStamper> stampers = new ArrayList<>();
    int partitions = 1 + records.stream().mapToInt(Rec::partition).max().orElseThrow();
    for (int partition = 0; partition < partitions; partition++) {
      InputSpec spec =
          new InputSpec(
              job.sides().get(partition % job.sides().size()),
              job.format(),
              true,
              WatermarkStrategy.boundedDisorder(Duration.millis(Streams.BOUND)),
              Times.NEVER,
              Times.NEVER);
      stampers.add(
          RecordStamper.ofFile(
              new RecordStamper.Origin("p" + partition, "line"),
              new MessageParser(job.format(), spec.selection()),
              spec,
              Times.START));
    }
    ScriptEvents scriptEvents = new ScriptEvents();
    boolean halfWay = false;
    int mostInBatch = records.size() > 10_000 ? records.size() / 2 >> random.nextInt(3) : 30;
    for (int next = 0; next < records.size(); ) {
      List<Batch> batches = job.sides().stream().map(side -> new Batch()).toList();
      for (int end = Math.min(records.size(), next + 1 + random.nextInt(mostInBatch));
          next < end;
          next++) {
        Rec record = records.get(next);
        stampers
            .get(record.partition())
            .take(
                new Frame(record.json().getBytes(UTF_8), next, null),
                0,
                batches.get(record.partition() % batches.size()));
      }
      for (int side = 0; side < batches.size(); side++) {
        scriptEvents.send(side, batches.get(side));
      }
      if (!halfWay && next * 2 >= records.size()) {
        scriptEvents.fence();
        halfWay = true;
      }
      if (random.nextInt(4) > 0) {
        scriptEvents.watermark(
            stampers.stream().mapToLong(RecordStamper::watermark).min().orElseThrow());
      }
    }
    scriptEvents.watermark(AFTER_EVERY_DEADLINE);
    scriptEvents.fence();
    return scriptEvents;
  }

  /** Lines of the form {@code output json}, without the rejected ones. */
  List<String> lines() {
    List<String> lines = new ArrayList<>();
    result
        .stretches()
        .forEach(
            stretch ->
                stretch.forEach(
                    (outputName, some) ->
                        some.stream()
                            .filter(line -> outputName != OutputName.REJECTED)
                            .forEach(line -> lines.add(outputName.label() + " " + line))));
    Collections.sort(lines);
    return lines;
  }
}
