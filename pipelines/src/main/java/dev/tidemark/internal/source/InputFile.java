package dev.tidemark.internal.source;

import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.files.Location;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * A file to read.
 *
 * @param name as the user would write it, for messages and rejected records
 */
public record InputFile(String name, Location place) implements Serializable {
  public static List<InputFile> of(Path... files) {
    return Stream.of(files)
        .map(
            file ->
                new InputFile(file.toString(), new LocalLocation(file.toAbsolutePath().toString())))
        .toList();
  }

  @Override
  public String toString() {
    return name;
  }
}
