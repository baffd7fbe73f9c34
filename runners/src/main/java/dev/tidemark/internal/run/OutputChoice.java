package dev.tidemark.internal.run;

import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.kafka.Topic;
import dev.tidemark.internal.kafka.TopicOutput;
import dev.tidemark.internal.lake.FileType;
import dev.tidemark.internal.lake.LakeFolder;
import dev.tidemark.internal.lake.Partitioning;
import dev.tidemark.internal.postgres.PostgresOutput;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.recovery.Locations;
import dev.tidemark.internal.sink.Folder;
import dev.tidemark.internal.sink.Output;
import dev.tidemark.internal.sink.StandardOutput;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the options say about the output. Whatever is null was not given.
 *
 * @param kafka the settings of a topic
 */
public record OutputChoice(
    @Nullable String address,
    @Nullable OutputFormat format,
    @Nullable String table,
    @Nullable Partitioning partitioning,
    LakeFolder.@Nullable Rolling rolling,
    Map<String, String> kafka) {
  /** As in {@code jdbc:mysql:} and {@code s3://}; a folder's name may have a colon too. */
  private static final Pattern SCHEME = Pattern.compile("jdbc:(\\w+:)?|[a-zA-Z][\\w+.:-]+://");

  /** Chooses the kind of output by its address. Throws {@link BadInput}. */
  Output output() {
    if (address != null && PostgresOutput.isAddress(address)) {
      requireNoFiles("a database", format != null);
      if (table == null) {
        throw new BadInput("--output-table is needed: the table for the results");
      }
      return new PostgresOutput(address, table);
    }
    if (table != null) {
      throw new BadInput("--output-table goes with --output jdbc:postgresql://HOST:PORT/DATABASE");
    }
    if (address == null || address.equals("-")) {
      requireNoFiles("standard output", format == OutputFormat.PARQUET);
      return new StandardOutput();
    }
    if (Topic.isAddress(address)) {
      if (format == OutputFormat.CSV) {
        throw new BadInput(
            "topics are written as JSON; --output-format csv is for folders and standard output");
      }
      requireNoFiles("a topic", format == OutputFormat.PARQUET);
      return new TopicOutput(Topic.parse(address, kafka));
    }
    return folder(locationOf(address));
  }

  private void requireNoFiles(String kind, boolean hasFileFormat) {
    if (hasFileFormat || partitioning != null || rolling != null) {
      throw new BadInput(
          (hasFileFormat
                  ? "this --output-format"
                  : partitioning != null ? "--partition-by" : "rolling")
              + " is for an --output folder, not for "
              + kind);
    }
  }

  /** Only the scheme is repeated, since the rest may hold a password. */
  private static Location locationOf(String address) {
    Matcher scheme = SCHEME.matcher(address);
    boolean hasScheme = scheme.lookingAt();
    if (address.isEmpty() || (hasScheme && !Locations.isFileSystem(scheme.group()))) {
      throw new BadInput(
          "--output takes a folder or kafka://HOST:PORT/TOPIC, jdbc:postgresql://HOST:PORT/DATABASE or the URI of a Flink file system that is installed, but was '"
              + (hasScheme ? scheme.group() + "..." : "")
              + "'");
    }
    return hasScheme ? Locations.of(address) : LocalLocation.of(Path.of(address));
  }

  private Output folder(Location folder) {
    if (folder instanceof LocalLocation local
        && format != OutputFormat.PARQUET
        && partitioning == null
        && rolling == null) {
      return new Folder(local.path(), format == OutputFormat.CSV);
    }
    return new LakeFolder(
        folder,
        format == null ? FileType.JSONL : FileType.valueOf(format.name()),
        partitioning,
        rolling == null ? LakeFolder.Rolling.DEFAULT : rolling);
  }
}
