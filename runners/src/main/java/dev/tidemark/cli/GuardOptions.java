package dev.tidemark.cli;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.options.ErrorOptions;
import java.util.Objects;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Options for records that would spoil a run. A job's own option of the same name wins. */
final class GuardOptions {
  @Option(
      names = "--max-jump",
      paramLabel = "DURATION",
      description =
          "A record this far ahead moves the watermark only once the next two are as far ahead.")
  @Nullable Duration maxJump;

  @Option(
      names = "--on-error",
      paramLabel = "fail|reject",
      description = "What an exception in the job's own code does (default: fail).")
  ErrorOptions.OnError onError = ErrorOptions.OnError.FAIL;

  @Option(
      names = "--max-errors",
      paramLabel = "N",
      description = "With --on-error reject, fail after more than this many (default: 1000).")
  @Nullable Long maxErrors;

  /** Null where the first error fails the job. */
  @Nullable Long errorsAllowed() {
    if (maxErrors != null && (maxErrors < 0 || onError == ErrorOptions.OnError.FAIL)) {
      throw new BadInput("--max-errors takes a number from 0 on, and goes with --on-error reject");
    }
    return onError == ErrorOptions.OnError.FAIL
        ? null
        : Objects.requireNonNullElse(maxErrors, ErrorOptions.DEFAULT_MAX_ERRORS);
  }
}
