package dev.tidemark.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** Turns what went wrong into one line and an exit status. */
final class Failures {
  private static final int BROKEN_PIPE = 141;

  private Failures() {}

  static int report(Throwable failure, Terminal terminal, boolean verbose) {
    if (verbose) {
      failure.printStackTrace(terminal.err());
    }
    if (failure instanceof IllegalArgumentException) {
      terminal.say("tidemark: " + firstLine(failure));
      return Main.WRONG_USAGE;
    }
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    // The reader, such as head, has all that it wants.
    if (firstLine(root).equals("Broken pipe")) {
      return BROKEN_PIPE;
    }
    String advice =
        (root + "").contains("OutOfMemoryError")
            ? "; give Java more with -Xmx, or use --state-backend rocksdb"
            : verbose ? "" : " (--verbose shows more)";
    String context =
        root != failure
                && (failure instanceof IOException || failure instanceof UncheckedIOException)
            ? firstLine(failure) + ": "
            : "";
    terminal.say("tidemark: failed: " + context + firstLine(root) + advice);
    return Main.FAILED;
  }

  static String firstLine(Throwable failure) {
    String message =
        Objects.toString(failure.getMessage(), failure.getClass().getSimpleName())
            .lines()
            .findFirst()
            .orElse("");
    // These say only the path.
    String kind =
        failure instanceof AccessDeniedException
            ? ": permission denied"
            : failure instanceof NoSuchFileException
                ? ": no such file"
                : failure instanceof FileAlreadyExistsException ? ": a file is in the way" : "";
    return message.replaceFirst("^([\\w.$]+(Exception|Error): )+", "") + kind;
  }
}
