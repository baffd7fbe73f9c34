package dev.tidemark.internal.source;

import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Turns a path, folder or glob into files, in the order of their names. */
public final class FileFinder {
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

  private FileFinder() {}

  public static List<Path> find(String address) {
    try {
      Path path = Path.of(address);
      if (Files.isRegularFile(path)) {
        return List.of(path);
      }
      Matcher wildcard = WILDCARD.matcher(address);
      List<Path> files =
          Files.isDirectory(path)
              ? under(path, Integer.MAX_VALUE, file -> true)
              : wildcard.find() ? matching(address, wildcard.start()) : List.of();
      if (files.isEmpty()) {
        throw new BadInput(
            Files.isDirectory(path)
                ? "the folder " + address + " has no files"
                : "no such file: " + address);
      }
      TableFolders.refuseAmong(files);
      return files;
    } catch (IOException | UncheckedIOException | InvalidPathException | PatternSyntaxException e) {
      throw new BadInput("cannot read " + address + ": " + e.getMessage(), e);
    }
  }

  private static List<Path> matching(String glob, int wildcard) throws IOException {
    int folderEnd = glob.lastIndexOf('/', wildcard) + 1;
    Path folder = Path.of(glob.substring(0, folderEnd));
    String below = glob.substring(folderEnd);
    PathMatcher matcher = FileSystems.getDefault().getPathMatcher("glob:" + below);
    int depth =
        below.contains("**")
            ? Integer.MAX_VALUE
            : 1 + (int) below.chars().filter(c -> c == '/').count();
    return Files.isDirectory(folder) ? under(folder, depth, matcher::matches) : List.of();
  }

  /**
   * Leaves out names that start with a dot or an underscore, which tools use for files that are not
   * data.
   */
  private static List<Path> under(Path folder, int depth, Predicate<Path> wanted)
      throws IOException {
    try (Stream<Path> all = Files.walk(folder, depth, FileVisitOption.FOLLOW_LINKS)) {
      return all.filter(Files::isRegularFile)
          .filter(
              file -> {
                Path relative = folder.relativize(file);
                return wanted.test(relative)
                    && StreamSupport.stream(relative.spliterator(), false)
                        .noneMatch(name -> name.toString().matches("[._].*"));
              })
          .sorted()
          .toList();
    }
  }
}
