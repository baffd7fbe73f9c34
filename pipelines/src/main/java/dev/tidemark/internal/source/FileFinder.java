package dev.tidemark.internal.source;

import com.google.re2j.PatternSyntaxException;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.FileSystems;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file, folder or glob, which stands for files in the order of their names.
 *
 * @param base the file or folder, or the folder in which the glob starts
 * @param glob null if there is none
 */
public record FileFinder(String address, InputFile base, @Nullable String glob)
    implements Serializable {
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

  /** A file, with what the listing said of it. */
  public record Found(InputFile file, Location.Status status) {}

  /** For a local address. */
  public static List<InputFile> find(String address) {
    return of(address, FileFinder::local).find();
  }

  public static Location local(String path) {
    return InputFile.of(Path.of(path)).get(0).place();
  }

  public static FileFinder of(String address, Function<String, Location> places) {
    try {
      Matcher wildcard = WILDCARD.matcher(address);
      if (!wildcard.find() || places.apply(address).status() != null) {
        return new FileFinder(address, named(address, places.apply(address)), null);
      }
      int folderEnd = address.lastIndexOf('/', wildcard.start()) + 1;
      String folder = address.substring(0, folderEnd);
      FileFinder finder =
          new FileFinder(
              address, named(folder, places.apply(folder)), address.substring(folderEnd));
      var unused = finder.matcher();
      return finder;
    } catch (IOException | InvalidPathException | PatternSyntaxException e) {
      throw new BadInput("cannot read " + address + ": " + e.getMessage(), e);
    }
  }

  private static InputFile named(String name, Location place) {
    return new InputFile(
        name.contains("://") ? name.replaceFirst("/+$", "") : Path.of(name).toString(), place);
  }

  /** Throws {@link BadInput} if there is none. */
  public List<InputFile> find() {
    try {
      List<InputFile> files = list().stream().map(Found::file).toList();
      if (files.isEmpty()) {
        throw new BadInput(
            glob == null && base.place().isFolder()
                ? "the folder " + address + " has no files"
                : "no such file: " + address);
      }
      if (!files.equals(List.of(base))) {
        TableFolders.refuseAmong(files);
      }
      return files;
    } catch (IOException e) {
      throw new BadInput("cannot read " + address + ": " + e.getMessage(), e);
    }
  }

  /** The files that there are now. */
  public List<Found> list() throws IOException {
    Location.Status status = base.place().status();
    if (status == null || !status.isFolder()) {
      return status == null || glob != null ? List.of() : List.of(new Found(base, status));
    }
    int depth =
        glob == null || glob.contains("**")
            ? Integer.MAX_VALUE
            : 1 + (int) glob.chars().filter(letter -> letter == '/').count();
    Map<Path, Found> found = new TreeMap<>();
    addBelow(base, Path.of(""), depth, new HashSet<>(Set.of(status.identity())), found);
    PathMatcher wanted = matcher();
    found.keySet().removeIf(relative -> !wanted.matches(relative));
    return List.copyOf(found.values());
  }

  private PathMatcher matcher() {
    return glob == null ? file -> true : FileSystems.getDefault().getPathMatcher("glob:" + glob);
  }

  /**
   * Leaves out names that start with a dot or an underscore, which tools use for what is no data.
   */
  private static void addBelow(
      InputFile folder, Path relative, int depth, Set<String> above, Map<Path, Found> into)
      throws IOException {
    for (Location entry : folder.place().list()) {
      Location.Status status =
          entry.name().startsWith(".") || entry.name().startsWith("_") ? null : entry.status();
      InputFile file = child(folder, entry);
      if (status != null && !status.isFolder()) {
        into.put(relative.resolve(entry.name()), new Found(file, status));
      } else if (status != null && depth > 1) {
        if (!above.add(status.identity())) {
          throw new IOException(file + " is a link to a folder above it");
        }
        addBelow(file, relative.resolve(entry.name()), depth - 1, above, into);
        above.remove(status.identity());
      }
    }
  }

  public static InputFile child(InputFile folder, Location entry) {
    boolean joined = folder.name().isEmpty() || folder.name().endsWith("/");
    return new InputFile(folder.name() + (joined ? "" : "/") + entry.name(), entry);
  }
}
