package dev.tidemark.cli;

import dev.tidemark.internal.lake.LakeFolder;
import dev.tidemark.internal.lake.Partitioning;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.run.OutputChoice;
import dev.tidemark.internal.run.OutputFormat;
import dev.tidemark.internal.time.Times;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Options for where output goes. */
final class OutputOptions {
  @Option(
      names = "--output",
      paramLabel = "ADDRESS",
      description =
          "A new folder or its URI, kafka://HOST:PORT/TOPIC or jdbc:postgresql://HOST:PORT/DATABASE (default: standard output).")
  @Nullable String address;

  @Option(
      names = "--output-format",
      paramLabel = "FORMAT",
      description =
          "jsonl, csv or, for a folder, parquet (default: jsonl, or a table on a terminal).")
  @Nullable OutputFormat format;

  /** Options for databases and lakes. A job's own option of the same name wins. */
  static final class Layout {
    private static final Pattern SIZE = Pattern.compile("(?i)([1-9]\\d{0,8}) ?([kmg]?)(?:i?b)?");

    @Option(
        names = "--output-table",
        paramLabel = "TABLE",
        description = "The database's table for the results.")
    @Nullable String table;

    @Option(
        names = "--partition-by",
        paramLabel = "hour|day",
        description = "Write date=/hour= folders, by event time.")
    Partitioning.@Nullable Unit partitions;

    @Option(
        names = "--roll-size",
        paramLabel = "SIZE",
        description = "Write a file once its rows have this size (default: 128MB).")
    @Nullable String rollSize;

    @Option(
        names = "--roll-age",
        paramLabel = "DURATION",
        description = "Write a file once its rows have waited this long (default: 1m).")
    @Nullable Duration rollAge;

    private LakeFolder.@Nullable Rolling rolling() {
      return rollSize == null && rollAge == null
          ? null
          : new LakeFolder.Rolling(
              rollSize == null ? LakeFolder.Rolling.DEFAULT.bytes() : bytes(rollSize),
              rollAge == null
                  ? LakeFolder.Rolling.DEFAULT.millis()
                  : Times.notNegative("--roll-age", rollAge));
    }

    private static long bytes(String text) {
      Matcher size = SIZE.matcher(text);
      if (!size.matches()) {
        throw new BadInput(
            "--roll-size takes a size such as 500KB or 128MB, but was '" + text + "'");
      }
      int power = List.of("", "k", "m", "g").indexOf(size.group(2).toLowerCase(Locale.ROOT));
      return Long.parseLong(size.group(1)) << (10 * power);
    }
  }

  OutputChoice choice(Layout layout, ZoneId zone, Map<String, String> kafka) {
    return new OutputChoice(
        address,
        format,
        layout.table,
        layout.partitions == null ? null : new Partitioning(layout.partitions, zone),
        layout.rolling(),
        kafka);
  }
}
