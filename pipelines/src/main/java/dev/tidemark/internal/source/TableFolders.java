package dev.tidemark.internal.source;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the folders of table formats. They keep the files of deleted and rewritten rows, and only
 * the table's log says which files count.
 */
final class TableFolders {
  private static final Pattern DATA_FILE = Pattern.compile("(?s).*\\.(parquet|orc|avro)");

  private TableFolders() {}

  /** Throws {@link BadInput} if one of the files is a table's. */
  static void refuseAmong(List<InputFile> files) throws IOException {
    Set<Location> seen = new HashSet<>();
    for (InputFile file : files) {
      if (!DATA_FILE.matcher(file.toString()).matches()) {
        continue;
      }
      for (Location folder = file.place().parent();
          folder != null && seen.add(folder);
          folder = folder.parent()) {
        String format = formatOf(folder);
        if (format != null) {
          throw new BadInput(
              folder
                  + " is a table of "
                  + format
                  + ", whose folder also holds removed rows; export the table to plain files, or give each file that you want as an input of its own");
        }
      }
    }
  }

  private static @Nullable String formatOf(Location folder) throws IOException {
    if (has(folder, "_delta_log")) {
      return "Delta Lake";
    }
    if (has(folder, ".hoodie")) {
      return "Hudi";
    }
    if (has(folder, "snapshot") && has(folder, "manifest") && has(folder, "schema")) {
      return "Paimon";
    }
    try {
      return folder.resolve("metadata").list().stream()
              .anyMatch(file -> file.name().contains(".metadata.json"))
          ? "Iceberg"
          : null;
    } catch (AccessDeniedException e) {
      return null;
    }
  }

  private static boolean has(Location folder, String subfolder) throws IOException {
    return folder.resolve(subfolder).isFolder();
  }
}
