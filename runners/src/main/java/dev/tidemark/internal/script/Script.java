package dev.tidemark.internal.script;

import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.engine.FlinkSettings;
import dev.tidemark.internal.job.ConfiguredJob;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.spelling.TimeReader;
import dev.tidemark.options.KeyingOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** A watermark script that has been read and found well-formed. */
public final class Script {
  private final Path file;
  private final YamlNode jobLine;
  private final ConfiguredJob job;
  private final ScriptEvents scriptEvents;
  private final List<Expectation> expectations;
  private final TimeReader times;

  Script(
      YamlNode jobLine,
      ConfiguredJob job,
      ScriptEvents scriptEvents,
      List<Expectation> expectations,
      TimeReader times) {
    this.jobLine = jobLine;
    file = jobLine.file();
    this.job = job;
    this.scriptEvents = scriptEvents;
    this.expectations = expectations;
    this.times = times;
  }

  public ConfiguredJob job() {
    return job;
  }

  public boolean runsOn(Engine.Runner runner) {
    return runner == Engine.Runner.DIRECT || !job.processingTime();
  }

  /**
   * Returns the lines that describe the first failed expectation, or none. A null keying is the
   * runner's default.
   */
  public List<String> run(Engine.Runner runner, KeyingOptions.@Nullable Keying keying)
      throws ExecutionException, InterruptedException, IOException {
    if (!runsOn(runner)) {
      throw new BadInput(
          file + " is in processing time, which only the direct runner lets a script move");
    }
    ScriptRunner.Result result;
    try {
      result =
          ScriptRunner.play(
              job,
              scriptEvents,
              ScriptRunner.engine(
                  runner,
                  1,
                  FlinkSettings.withoutCheckpoints(null),
                  keying == null ? List.of() : List.of("--keying=" + keying)),
              () -> {});
    } catch (IllegalArgumentException e) {
      // A job checks its options as it is built.
      throw jobLine.wrong(String.valueOf(e.getMessage()));
    }
    expectations.forEach(expectation -> expectation.checkNames(result));
    for (int i = 0; i < expectations.size(); i++) {
      Expectation expectation = expectations.get(i);
      List<String> differences =
          expectation.compare(
              i < result.stretches().size() ? result.stretches().get(i) : Map.of(), times);
      if (!differences.isEmpty()) {
        differences.add(
            0, file + ":" + expectation.line() + ": at watermark " + expectation.watermark());
        return differences;
      }
    }
    return List.of();
  }
}
