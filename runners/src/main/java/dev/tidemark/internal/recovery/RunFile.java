package dev.tidemark.internal.recovery;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * What a state directory or savepoint says about its run.
 *
 * @param meaning the options that give its state its meaning, by name
 * @param pinned Kafka offsets that were looked up at the first start
 * @param savepoint the savepoint last given to start from, or empty
 * @param savepointAttempt the attempt that started from it
 */
public record RunFile(
    int format,
    String run,
    Map<String, String> meaning,
    String output,
    Map<String, Long> pinned,
    String savepoint,
    int savepointAttempt) {
  /** Whether an option may differ from what it was when the state was saved. */
  public enum Change {
    REFUSED,
    ON_REQUEST,
    ALLOWED
  }

  static final String NAME = "tidemark.json";
  static final int FORMAT = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  static Optional<RunFile> in(Location folder) throws IOException {
    byte[] content = folder.resolve(NAME).read();
    if (content == null) {
      return Optional.empty();
    }
    JsonNode stored = JSON.readTree(content);
    int format = stored.path("format").asInt();
    if (format < 1 || format > FORMAT) {
      throw new BadInput(
          folder
              + " has format "
              + stored.path("format")
              + ", but this release reads format "
              + FORMAT);
    }
    return Optional.of(JSON.treeToValue(stored, RunFile.class));
  }

  void writeTo(Location folder) throws IOException {
    folder.resolve(NAME).write(JSON.writerWithDefaultPrettyPrinter().writeValueAsBytes(this));
  }

  void requireSameMeaning(
      Map<String, String> now, Function<String, Change> changes, Location where) {
    Set<String> names = new TreeSet<>(meaning.keySet());
    names.addAll(now.keySet());
    names.removeIf(
        name ->
            changes.apply(name) == Change.ALLOWED
                || Objects.equals(meaning.get(name), now.get(name)));
    if (!Objects.equals(meaning.get("the job"), now.get("the job"))) {
      names.retainAll(Set.of("the job"));
    }
    List<String> differences =
        names.stream()
            .map(
                name ->
                    name
                        + " was "
                        + meaning.getOrDefault(name, "the default")
                        + " and is now "
                        + now.getOrDefault(name, "the default"))
            .toList();
    if (!differences.isEmpty()) {
      throw new BadInput(
          "cannot resume from "
              + where
              + ": "
              + String.join("; ", differences)
              + (names.stream().allMatch(name -> changes.apply(name) == Change.ON_REQUEST)
                  ? "; if that is meant, add --allow-changed-options"
                  : ""));
    }
  }
}
