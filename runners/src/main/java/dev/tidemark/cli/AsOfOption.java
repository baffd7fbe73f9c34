package dev.tidemark.cli;

import dev.tidemark.internal.time.Times;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that says how complete an input is. */
final class AsOfOption {
  @Option(
      names = "--as-of",
      paramLabel = "TIME",
      description = "The input is complete only below this time; what it leaves open is pending.")
  @Nullable String time;

  Instant instant(FormatOptions format) {
    return Instant.ofEpochMilli(time == null ? Times.NEVER : format.time("--as-of", time));
  }
}
