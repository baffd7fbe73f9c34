package dev.tidemark.internal.recovery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.flink.SavedMetadata;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.options.KeyingOptions;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A state directory, held by this process. Each start is a numbered attempt with its own folders
 * for checkpoints and savepoints, so that "newest" never depends on a clock.
 */
public final class StateDir implements Closeable {
  private static final String PER_KEY = "per key";
  private static final String MANY_WRITERS = "many writers";
  private final Location root;
  private final Closeable lock;
  private final @Nullable Location givenSavepoint;
  private final Optional<RunFile> own;
  private final Optional<RunFile> ofSavepoint;
  private final Map<String, Long> pinned = new TreeMap<>();
  private final int attempt;
  private @Nullable RunFile current;

  public StateDir(String address, @Nullable String savepoint) throws IOException {
    root = Locations.of(address);
    givenSavepoint = savepoint == null ? null : savepointFolder(savepoint);
    ofSavepoint = givenSavepoint == null ? Optional.empty() : runAbove(givenSavepoint);
    if (!root.resolve(RunFile.NAME).exists()
        && root.list().stream().anyMatch(entry -> !entry.name().matches("\\..*|lost\\+found"))) {
      throw new BadInput(root + " is neither empty nor a state directory");
    }
    lock = root.lock("another run is using the state directory " + root);
    try {
      own = RunFile.in(root);
      attempt = 1 + attempts().stream().findFirst().orElse(0);
    } catch (IOException | RuntimeException e) {
      lock.close();
      throw e;
    }
    started().or(() -> ofSavepoint).ifPresent(run -> pinned.putAll(run.pinned()));
  }

  private static Location savepointFolder(String given) throws IOException {
    Location named = Locations.of(given);
    Location folder =
        named.name().equals(SavedMetadata.NAME) ? requireNonNull(named.parent()) : named;
    if (!folder.resolve(SavedMetadata.NAME).exists()) {
      throw new BadInput("there is no savepoint at " + given);
    }
    return folder;
  }

  /** A savepoint that Flink's own client took has no run file, but its state directory does. */
  private static Optional<RunFile> runAbove(@Nullable Location folder) throws IOException {
    if (folder == null) {
      return Optional.empty();
    }
    Optional<RunFile> run = RunFile.in(folder);
    return run.isPresent() ? run : runAbove(folder.parent());
  }

  /** A run that was refused before its first attempt binds the directory to nothing. */
  private Optional<RunFile> started() {
    return own.filter(run -> attempt > 1);
  }

  /** Filled in as inputs are opened, and stored by {@link #begin}. */
  public Map<String, Long> pinned() {
    return pinned;
  }

  public Location checkpoints() {
    return root.resolve("checkpoints").resolve(String.valueOf(attempt));
  }

  public Location savepoints() {
    return root.resolve("savepoints").resolve(String.valueOf(attempt));
  }

  public Location spool() {
    return root.resolve("outbox");
  }

  public int attempt() {
    return attempt;
  }

  /** A run of the first release may have rights to only one transactional id. */
  public boolean allowsManyWriters() {
    return pinned.containsKey(MANY_WRITERS);
  }

  /**
   * The keying that the stored state has, or for a new run the chosen one, which is then
   * remembered.
   */
  public KeyingOptions.Keying keying(KeyingOptions.@Nullable Keying chosen) {
    boolean perKey = chosen == KeyingOptions.Keying.PER_KEY;
    if (perKey && started().isEmpty() && ofSavepoint.isEmpty()) {
      pinned.put(PER_KEY, 1L);
    }
    if (chosen != null && perKey != pinned.containsKey(PER_KEY)) {
      throw new BadInput(
          "cannot resume: the state was stored with --keying "
              + (perKey ? "sharded" : "per-key")
              + "; leave the option out, or start afresh with a new --state-dir");
    }
    return pinned.containsKey(PER_KEY)
        ? KeyingOptions.Keying.PER_KEY
        : KeyingOptions.Keying.SHARDED;
  }

  public boolean startedFromSavepoint() {
    return !requireNonNull(current).savepoint().isEmpty();
  }

  /** Checks that this is the same job as before, and returns the id of the run. */
  public String identify(
      Map<String, String> meaning, Function<String, RunFile.Change> changes, String output) {
    if (started().isPresent()) {
      own.get().requireSameMeaning(meaning, changes, root);
      if (!own.get().output().equals(output)) {
        throw new BadInput(
            "cannot resume from "
                + root
                + ": the output was "
                + own.get().output()
                + " and is now "
                + output);
      }
    }
    ofSavepoint.ifPresent(
        run -> run.requireSameMeaning(meaning, changes, requireNonNull(givenSavepoint)));
    String run =
        Stream.concat(own.stream(), ofSavepoint.stream())
            .filter(known -> known.output().equals(output))
            .findFirst()
            .map(RunFile::run)
            .orElseGet(() -> UUID.randomUUID().toString());
    if (started().isEmpty() && ofSavepoint.filter(known -> known.run().equals(run)).isEmpty()) {
      pinned.put(MANY_WRITERS, 1L);
    }
    String savepoint = started().map(RunFile::savepoint).orElse("");
    int savepointAttempt = started().map(RunFile::savepointAttempt).orElse(0);
    if (givenSavepoint != null && !givenSavepoint.toString().equals(savepoint)) {
      savepoint = givenSavepoint.toString();
      savepointAttempt = attempt;
    }
    current =
        new RunFile(RunFile.FORMAT, run, meaning, output, pinned, savepoint, savepointAttempt);
    return run;
  }

  /** Records the run, before anything else is written in its name. */
  public void record() throws IOException {
    requireNonNull(current).writeTo(root);
  }

  /** Starts an attempt, and returns what it resumes from, if anything. */
  public @Nullable Location begin(String backend) throws IOException {
    RunFile run = requireNonNull(current);
    Location restore = run.savepoint().isEmpty() ? null : Locations.of(run.savepoint());
    for (int earlier : attempts()) {
      Optional<Location> newest =
          givenSavepoint != null && earlier < run.savepointAttempt()
              ? Optional.empty()
              : newestOf(earlier, backend);
      if (newest.isPresent()) {
        restore = newest.get();
        dropCheckpointsBefore(earlier);
        break;
      }
    }
    checkpoints().resolve("backend").write(backend.getBytes(UTF_8));
    return restore;
  }

  /** Makes a savepoint self-describing, so that it can be moved. */
  public void describe(Location savepoint) throws IOException {
    requireNonNull(current).writeTo(savepoint);
  }

  private Optional<Location> newestOf(int earlier, String backend) throws IOException {
    Location checkpoints = root.resolve("checkpoints").resolve(String.valueOf(earlier));
    List<Location> candidates = new ArrayList<>();
    for (Location job : checkpoints.list()) {
      candidates.addAll(job.list());
    }
    List<Location> savepoints = root.resolve("savepoints").resolve(String.valueOf(earlier)).list();
    candidates.addAll(0, savepoints);
    long newestId = -1;
    Location newest = null;
    for (Location candidate : candidates) {
      long id = SavedMetadata.idIn(candidate);
      if (id > newestId) {
        newestId = id;
        newest = candidate;
      }
    }
    if (newest != null && !savepoints.contains(newest)) {
      String before = checkpoints.resolve("backend").readLine();
      if (!before.equals(backend)) {
        throw new BadInput(
            "cannot resume from "
                + newest
                + ": --state-backend was "
                + before
                + " and is now "
                + backend
                + "; it can change only after a stop with a savepoint");
      }
    }
    return Optional.ofNullable(newest);
  }

  /** The first checkpoint of an attempt is a full one, so it needs none of an earlier attempt. */
  private void dropCheckpointsBefore(int kept) throws IOException {
    for (int earlier : attempts()) {
      if (earlier < kept) {
        root.resolve("checkpoints").resolve(String.valueOf(earlier)).delete();
      }
    }
  }

  /** Newest first. */
  private List<Integer> attempts() throws IOException {
    return root.resolve("checkpoints").list().stream()
        .map(Location::name)
        .filter(name -> name.matches("\\d{1,9}"))
        .map(Integer::valueOf)
        .sorted(Comparator.reverseOrder())
        .toList();
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
