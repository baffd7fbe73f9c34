package dev.tidemark.internal.sink;

import dev.tidemark.internal.files.Durable;
import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Keeps an output folder to one run, and knows what lies in it besides the outputs. */
public record FolderClaim(Location folder) {
  static final String WORK = ".tidemark-work";
  private static final String OWNER = ".tidemark-run";

  /** Makes the folder this run's, and refuses one that holds anything else. */
  public void claim(String run) {
    try {
      if (folder.resolve(OWNER).readLine().equals(run)) {
        return;
      }
      if (!folder.list().isEmpty()) {
        throw new BadInput(
            "the output folder "
                + folder
                + " is not empty; results are never overwritten or mixed, so choose another or empty it");
      }
      folder.resolve(OWNER).claim(run);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write to the output folder " + folder, e);
    }
  }

  public Location spool() {
    return folder.resolve(WORK).resolve("spool");
  }

  /** The summary comes last. */
  public void finish(byte[] summary, Collection<OutputName> own) throws IOException {
    if (folder instanceof LocalLocation local) {
      for (OutputName name : Stream.concat(OutputName.STANDARD.stream(), own.stream()).toList()) {
        Durable.createFolders(Path.of(local.path(), name.label()));
      }
    }
    folder.resolve("summary.json").write(summary);
    folder.resolve(WORK).delete();
  }

  /** Frees the folder if its run has published nothing. */
  public void abandon() throws IOException {
    folder.resolve(WORK).delete();
    if (folder.list().equals(List.of(folder.resolve(OWNER)))) {
      folder.resolve(OWNER).delete();
    }
  }
}
