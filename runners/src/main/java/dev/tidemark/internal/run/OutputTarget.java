package dev.tidemark.internal.run;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.console.Scratch;
import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.flink.SubtaskKeys;
import dev.tidemark.internal.job.JobOutputs;
import dev.tidemark.internal.recovery.StateDir;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.Outbox;
import dev.tidemark.internal.sink.Output;
import dev.tidemark.internal.sink.OutputListener;
import dev.tidemark.internal.sink.OutputName;
import dev.tidemark.internal.sink.StandardOutput;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/** The output of one run, with an outbox in front where one is needed. */
public final class OutputTarget {
  private final Output output;
  private final @Nullable OutputFormat format;
  private @Nullable Destination destination;
  private @Nullable Location ownSpool;

  public OutputTarget(OutputChoice choice) {
    output = choice.output();
    format = choice.format();
  }

  Printer printer(Terminal terminal) {
    return new Printer(terminal, format);
  }

  boolean isStandardOutput() {
    return output instanceof StandardOutput;
  }

  /** Whether output would have to wait on this machine, unless there is a state directory. */
  boolean needsLocalSpool() {
    return output.direct() == null && output.spool() == null;
  }

  String identity() {
    return output.identity();
  }

  void claim(Output.Run run) throws IOException {
    destination = output.claim(run);
  }

  /** The outbox for this run, or null if output can go straight out. */
  @Nullable Outbox outbox(PipelineOptions options, @Nullable StateDir state, boolean publishAtEnd)
      throws IOException {
    if (state != null) {
      return new Outbox(
          state.spool(),
          requireNonNull(destination),
          Outbox.Publish.ON_CHECKPOINT,
          state.startedFromSavepoint(),
          SubtaskKeys.upTo(
              state.allowsManyWriters() || output.direct() == null ? output.mostWriters() : 1,
              options),
          state.attempt());
    }
    if (output.direct() != null) {
      return null;
    }
    if (needsLocalSpool()) {
      ownSpool = LocalLocation.of(Files.createTempDirectory(Scratch.folder(), "tidemark-spool"));
    }
    Outbox outbox =
        new Outbox(
            ownSpool != null ? ownSpool : requireNonNull(output.spool()),
            requireNonNull(destination),
            publishAtEnd ? Outbox.Publish.AT_THE_END : Outbox.Publish.AS_IT_COMES,
            false,
            SubtaskKeys.upTo(output.mostWriters(), options),
            1);
    outbox.startAttempt();
    return outbox;
  }

  void attach(JobOutputs outputs, @Nullable Outbox outbox, boolean finite) {
    if (output.hasTypes()) {
      outputs.keepTypes();
    }
    PCollection<Chunk> chunks = outputs.chunks();
    OutputListener.attach(chunks, outbox == null && isStandardOutput());
    if (outbox != null) {
      outbox.attach(chunks);
    } else {
      requireNonNull(output.direct())
          .attach(
              chunks,
              SubtaskKeys.upTo(output.mostWriters(), chunks.getPipeline().getOptions()),
              finite);
    }
  }

  List<String> warnings() throws IOException {
    return output.warnings();
  }

  void finish(Summary summary, Set<OutputName> outputs) throws IOException {
    output.finish(summary.json(), outputs);
    dropOwnSpool();
  }

  void abandon() throws IOException {
    output.abandon();
    dropOwnSpool();
  }

  private void dropOwnSpool() throws IOException {
    if (ownSpool != null) {
      ownSpool.delete();
    }
  }
}
