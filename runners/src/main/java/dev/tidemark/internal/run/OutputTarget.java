package dev.tidemark.internal.run;

import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.flink.SubtaskKeys;
import dev.tidemark.internal.job.JobOutputs;
import dev.tidemark.internal.kafka.KafkaOutput;
import dev.tidemark.internal.kafka.Topic;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.recovery.StateDir;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.Folder;
import dev.tidemark.internal.sink.Outbox;
import dev.tidemark.internal.sink.OutputListener;
import dev.tidemark.internal.sink.OutputName;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/**
 * The output of one run: a folder, topics or standard output, with an outbox in front where one is
 * needed.
 */
public final class OutputTarget {
  private final @Nullable Folder folder;
  private final @Nullable Topic topic;
  private final @Nullable OutputFormat format;
  private @Nullable KafkaOutput topics;

  public OutputTarget(
      @Nullable String given, @Nullable OutputFormat format, Map<String, String> kafka) {
    this.format = format;
    String address = given == null || given.equals("-") ? null : given;
    boolean csv = format == OutputFormat.CSV;
    topic = address != null && Topic.isAddress(address) ? Topic.parse(address, kafka) : null;
    if (topic != null && csv) {
      throw new BadInput(
          "topics are written as JSON; --output-format csv is for folders and standard output");
    }
    if (topic == null
        && address != null
        && (address.isEmpty() || address.matches("\\w\\w+://.*"))) {
      throw new BadInput(
          "--output takes a folder or kafka://HOST:PORT/TOPIC, but was '" + address + "'");
    }
    folder =
        address == null || topic != null
            ? null
            : new Folder(Path.of(address).toAbsolutePath().normalize().toString(), csv);
  }

  Printer printer(Terminal terminal) {
    return new Printer(terminal, format);
  }

  boolean isStandardOutput() {
    return folder == null && topic == null;
  }

  /** What must stay the same when a run resumes; a broker's address may change. */
  String identity() {
    return folder != null
        ? (folder.csv() ? "csv" : "jsonl") + " in " + folder.path()
        : topic != null ? "topic " + topic.name() : "standard output";
  }

  /** Makes the folder or the topics ready for this run. */
  void claim(String run, String job, Set<OutputName> outputs) {
    if (folder != null) {
      folder.claim(run);
    }
    if (topic != null) {
      topics = KafkaOutput.prepare(topic, outputs, run, job);
    }
  }

  /** The outbox for this run, or null if output can go straight out. */
  @Nullable Outbox outbox(PipelineOptions options, @Nullable StateDir state, boolean publishAtEnd) {
    if (state != null) {
      Destination destination =
          folder != null
              ? folder
              : topics != null ? topics : new Destination.Printed(options.getJobName());
      return new Outbox(
          state.spool(),
          destination,
          Outbox.Publish.ON_CHECKPOINT,
          state.startedFromSavepoint(),
          SubtaskKeys.upTo(
              topics != null && state.allowsManyWriters() ? topics.mostWriters() : 1, options),
          state.attempt());
    }
    return folder == null
        ? null
        : new Outbox(
            folder.spool(),
            folder,
            publishAtEnd ? Outbox.Publish.AT_THE_END : Outbox.Publish.AS_IT_COMES,
            false);
  }

  void attach(JobOutputs outputs, @Nullable Outbox outbox, boolean finite) {
    PCollection<Chunk> chunks = outputs.chunks();
    OutputListener.attach(chunks, outbox == null && topic == null);
    if (outbox != null) {
      outbox.attach(chunks);
    } else if (topics != null) {
      topics.attach(
          chunks,
          SubtaskKeys.upTo(topics.mostWriters(), chunks.getPipeline().getOptions()),
          finite);
    }
  }

  void finish(Summary summary, Set<OutputName> outputs) throws IOException {
    if (folder != null) {
      folder.finish(summary.json(), outputs);
    }
  }

  void abandon() throws IOException {
    if (folder != null) {
      folder.abandon();
    }
  }
}
