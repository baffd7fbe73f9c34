package dev.tidemark.cli;

import picocli.CommandLine.Option;

/** A job's own option of the same name wins. */
final class FollowOption {
  @Option(
      names = "--follow",
      description = "Read files as they grow and are rotated, and folders as files arrive.")
  boolean follow;
}
