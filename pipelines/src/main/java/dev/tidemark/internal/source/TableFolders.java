package dev.tidemark.internal.source;

import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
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
  static void refuseAmong(List<Path> files) throws IOException {
    Set<Path> seen = new HashSet<>();
    for (Path file : files) {
      if (!DATA_FILE.matcher(file.toString()).matches()) {
        continue;
      }
      Path folder = file.toAbsolutePath().normalize().getParent();
      for (; folder != null && seen.add(folder); folder = folder.getParent()) {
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

  private static @Nullable String formatOf(Path folder) throws IOException {
    if (has(folder, "_delta_log")) {
      return "Delta Lake";
    }
    if (has(folder, ".hoodie")) {
      return "Hudi";
    }
    if (has(folder, "snapshot") && has(folder, "manifest") && has(folder, "schema")) {
      return "Paimon";
    }
    if (!has(folder, "metadata") || !Files.isReadable(folder.resolve("metadata"))) {
      return null;
    }
    try (DirectoryStream<Path> versions =
        Files.newDirectoryStream(folder.resolve("metadata"), "*.metadata.json*")) {
      return versions.iterator().hasNext() ? "Iceberg" : null;
    }
  }

  private static boolean has(Path folder, String subfolder) {
    return Files.isDirectory(folder.resolve(subfolder));
  }
}
