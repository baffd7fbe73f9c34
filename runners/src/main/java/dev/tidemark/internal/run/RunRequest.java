package dev.tidemark.internal.run;

import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.job.ConfiguredJob;
import dev.tidemark.internal.kafka.KafkaSettings;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.InputSpec;
import java.util.List;
import java.util.Map;
import org.joda.time.Duration;

/**
 * All that the options say about one run.
 *
 * @param bound the disorder that the inputs are allowed
 */
public record RunRequest(
    String name,
    ConfiguredJob job,
    List<Side> sides,
    Kafka kafka,
    OutputTarget output,
    Engine engine,
    Recovery recovery,
    Duration bound) {
  /**
   * One side of the job: the option that names its inputs, those inputs, and how they are read.
   *
   * @param follow whether files are read as they grow
   */
  public record Side(String option, List<String> addresses, InputSpec spec, boolean follow) {}

  /** The settings for topics, once it is known what an earlier attempt has pinned. */
  @FunctionalInterface
  public interface Kafka {
    KafkaSettings settings(boolean checkpoints, Map<String, Long> pinned);
  }

  public RunRequest {
    for (Side side : sides) {
      if (side.addresses().isEmpty()) {
        throw new BadInput(side.option() + " is needed: a file, folder, topic or socket to read");
      }
    }
    if (sides.stream().flatMap(side -> side.addresses().stream()).filter("-"::equals).count() > 1) {
      throw new BadInput("standard input can be read only once");
    }
    if (engine.isRemote() && output.needsLocalSpool() && recovery.stateDir() == null) {
      throw new BadInput("on a cluster, this --output needs a --state-dir, where its rows wait");
    }
    if (engine.isRemote() && output.isStandardOutput()) {
      throw new BadInput(
          "a job on a cluster needs --output: a topic, or a folder that every worker can reach");
    }
  }
}
