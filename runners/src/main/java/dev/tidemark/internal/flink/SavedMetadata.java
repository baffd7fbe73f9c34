package dev.tidemark.internal.flink;

import dev.tidemark.internal.files.Location;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.apache.flink.runtime.state.filesystem.AbstractFsCheckpointStorageAccess;

/** The file that completes the folder of a checkpoint or savepoint. */
public final class SavedMetadata {
  public static final String NAME = AbstractFsCheckpointStorageAccess.METADATA_FILE_NAME;

  private SavedMetadata() {}

  /**
   * The id, which savepoints and checkpoints share, or -1 if the folder is incomplete. It follows a
   * magic number and a version.
   */
  public static long idIn(Location folder) throws IOException {
    try (InputStream metadata = folder.resolve(NAME).open()) {
      if (metadata == null) {
        return -1;
      }
      metadata.skipNBytes(2L * Integer.BYTES);
      return new DataInputStream(metadata).readLong();
    } catch (EOFException e) {
      // Flink gives the file its name only when it is whole.
      throw new Restore.Damaged(folder.toString(), e);
    }
  }
}
