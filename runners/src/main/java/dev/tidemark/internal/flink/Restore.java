package dev.tidemark.internal.flink;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.record.BadInput;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.FullyFinishedOperatorState;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.filesystem.AbstractFsCheckpointStorageAccess;
import org.apache.flink.streaming.api.graph.StreamEdge;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.graph.StreamGraphHasherV2;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.streaming.api.graph.StreamingJobGraphGenerator;
import org.apache.flink.util.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/**
 * A checkpoint or savepoint to start from, fitted to the job as it is now.
 *
 * <p>Flink keeps an entry for every step, even one with nothing to remember, and refuses a job in
 * which any is gone, or is new beside a reader that has finished. So Flink is given a copy of the
 * metadata that holds only real state.
 *
 * @param fitted where that copy goes; the state itself stays where it is
 * @param discarded the steps whose state may be dropped if the job no longer has them
 */
public record Restore(String from, String fitted, List<String> discarded) {
  /** A checkpoint or savepoint that cannot be read. */
  public static final class Damaged extends IOException {
    private static final long serialVersionUID = 1;

    Damaged(String place, Throwable cause) {
      super(
          "cannot resume from "
              + place
              + ": it is cut off, damaged or out of reach. Put it back, name a savepoint with --from-savepoint, or start afresh with a new --state-dir and --output");
      addSuppressed(cause);
    }
  }

  /** Says so if a job has failed because its saved state could not be read. */
  public static Exception explain(String place, Exception failure) {
    Optional<Damaged> known = ExceptionUtils.findThrowable(failure, Damaged.class);
    if (known.isPresent()) {
      return known.get();
    }
    boolean restoring =
        ExceptionUtils.findThrowableWithMessage(failure, "Could not restore").isPresent();
    boolean unreadable =
        Stream.of(
                "EOFException",
                "FileNotFoundException",
                "NoSuchFileException",
                "Corruption",
                "file size mismatch")
            .anyMatch(ExceptionUtils.stringifyException(failure)::contains);
    return restoring && unreadable ? new Damaged(place, failure) : failure;
  }

  void fitTo(StreamGraph job) throws IOException {
    CheckpointMetadata saved;
    try {
      saved = load(from);
    } catch (IOException | RuntimeException e) {
      throw new Damaged(from.replaceFirst("^file:", ""), e);
    }
    Map<OperatorID, OperatorState> unclaimed = new HashMap<>();
    saved.getOperatorStates().forEach(step -> unclaimed.put(step.getOperatorID(), step));
    Map<Integer, byte[]> hashes =
        new StreamGraphHasherV2().traverseStreamGraphAndGenerateHashes(job);
    Set<Integer> finished = new HashSet<>();
    List<OperatorState> kept = new ArrayList<>();
    for (StreamNode node : job.getStreamNodesSortedTopologicallyFromSources()) {
      OperatorID id = new OperatorID(requireNonNull(hashes.get(node.getId())));
      OperatorState step = unclaimed.remove(id);
      if (staysFinished(node, step, finished, job)) {
        finished.add(node.getId());
        kept.add(
            new FullyFinishedOperatorState(
                node.getOperatorName(),
                node.getTransformationUID(),
                id,
                node.getParallelism(),
                maxParallelismOf(node)));
      } else if (step != null && StateHandles.hasState(step)) {
        kept.add(StateHandles.withoutEmptyParts(step));
      }
    }
    refuseToLose(unclaimed.values());
    org.apache.flink.core.fs.Path file = new org.apache.flink.core.fs.Path(fitted);
    try (OutputStream out =
        file.getFileSystem()
            .create(file, org.apache.flink.core.fs.FileSystem.WriteMode.OVERWRITE)) {
      Checkpoints.storeCheckpointMetadata(
          new CheckpointMetadata(
              saved.getCheckpointId(),
              kept,
              saved.getMasterStates(),
              saved.getCheckpointProperties()),
          out);
    }
  }

  static CheckpointMetadata load(String from) throws IOException {
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(
                AbstractFsCheckpointStorageAccess.resolveCheckpointPointer(from)
                    .getMetadataHandle()
                    .openInputStream()))) {
      return Checkpoints.loadCheckpointMetadata(in, Restore.class.getClassLoader(), from);
    }
  }

  /** Flink wants the steps that share a task to be all finished, or none. */
  private static boolean staysFinished(
      StreamNode node, @Nullable OperatorState saved, Set<Integer> finished, StreamGraph job) {
    List<StreamEdge> inputs = node.getInEdges();
    boolean chained =
        inputs.size() == 1 && StreamingJobGraphGenerator.isChainable(inputs.get(0), job);
    return inputs.stream().allMatch(input -> finished.contains(input.getSourceId()))
        && (chained || (saved != null && saved.isFullyFinished()));
  }

  private static int maxParallelismOf(StreamNode node) {
    return node.getMaxParallelism() > 0
        ? node.getMaxParallelism()
        : KeyGroupRangeAssignment.computeDefaultMaxParallelism(node.getParallelism());
  }

  private void refuseToLose(Collection<OperatorState> gone) {
    List<String> steps =
        gone.stream()
            .filter(StateHandles::hasState)
            .map(
                step ->
                    step.getOperatorUid()
                        .or(step::getOperatorName)
                        .orElse(step.getOperatorID().toString()))
            .filter(
                step -> discarded.stream().noneMatch(name -> (step + "/").startsWith(name + "/")))
            .map(step -> step.replaceFirst("/(Keys|\\w+Fn( by shard)?|ParMultiDo\\([^/]*\\))$", ""))
            .distinct()
            .sorted()
            .toList();
    if (!steps.isEmpty()) {
      throw new BadInput(
          "cannot resume: the saved state belongs to a step that this job no longer has: '"
              + String.join("', '", steps)
              + "'; give it its name back, or drop what it holds with --discard-state '"
              + String.join("' --discard-state '", steps)
              + "'");
    }
  }
}
