package dev.tidemark.internal.follow;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.format.MissingField;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.FileFinder;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.InputFile;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.source.SplitReader;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file as it grows and is rotated, or a folder as files arrive in it. It is one partition. */
public final class FollowedInput implements Input {
  private static final long serialVersionUID = 1;

  /** What rotation adds to a name: {@code .1}, {@code -20240501}, {@code .2.gz}, {@code .old}. */
  private static final String ROTATED = "[-._](\\d[\\d_T:.-]*|old)";

  private static final String COMPRESSED = "(\\.(gz|bz2|xz|zst))?";

  final InputSpec spec;
  private final FileFinder finder;
  private final long since;

  /**
   * @param began when the command was given, since a file can be rotated while a job starts
   * @param pinned remembers, under a name, how old a rotated file may be when the run begins
   */
  public FollowedInput(
      FileFinder finder, InputSpec spec, long began, Map<String, Long> pinned, String name) {
    this.finder = finder;
    this.spec = spec;
    try {
      List<FileFinder.Found> files = finder.list();
      Location folder =
          finder.glob() == null ? finder.base().place().parent() : finder.base().place();
      if (files.isEmpty() && (folder == null || !folder.isFolder())) {
        throw new BadInput("cannot follow " + finder.address() + ": there is no such folder");
      }
      boolean resumes = pinned.containsKey(name);
      since =
          pinned.computeIfAbsent(
              name,
              unused ->
                  files.stream()
                      .mapToLong(file -> file.status().modified())
                      .reduce(TimeUnit.MILLISECONDS.toNanos(began), Math::min));
      if (!resumes && !files.isEmpty()) {
        requireFields(files.get(0));
      }
    } catch (IOException e) {
      throw new BadInput("cannot read " + finder.address() + ": " + e.getMessage(), e);
    }
  }

  private void requireFields(FileFinder.Found first) throws IOException {
    try {
      new FollowedFile(first, 0).detect(spec, false);
    } catch (MissingField e) {
      throw new BadInput(first.file() + ": " + e.getMessage(), e);
    } catch (BadInput e) {
      // It may not be whole yet. If it stays so, a rejected record says why.
    }
  }

  /**
   * A file that the address names, or else one that may have been rotated away from such a name.
   */
  record Seen(FileFinder.Found found, boolean isNamed) {
    String name() {
      return found.file().name();
    }

    String identity() {
      return found.status().identity();
    }
  }

  /** The oldest first. */
  List<Seen> list() throws IOException {
    Map<String, Seen> all = new HashMap<>();
    finder.list().forEach(file -> all.put(file.file().name(), new Seen(file, true)));
    Location base = finder.base().place();
    Location parent = base.parent();
    if (finder.glob() != null) {
      new FileFinder(finder.address(), finder.base(), finder.glob() + "[-._]*")
          .list().stream()
              .filter(file -> file.file().name().matches("(?s).*" + ROTATED + COMPRESSED))
              .forEach(file -> all.putIfAbsent(file.file().name(), new Seen(file, false)));
    } else if (parent != null && !base.isFolder()) {
      String folder = finder.base().name().substring(0, finder.base().name().lastIndexOf('/') + 1);
      Pattern rotated = rotationsOf(base.name());
      for (Location entry : parent.list()) {
        Location.Status status = rotated.matcher(entry.name()).matches() ? entry.status() : null;
        if (status != null && !status.isFolder()) {
          InputFile file = new InputFile(folder + entry.name(), entry);
          all.put(file.name(), new Seen(new FileFinder.Found(file, status), false));
        }
      }
    }
    // Of two that are equally old, a higher number was rotated earlier.
    return all.values().stream()
        .sorted(
            Comparator.comparingLong((Seen file) -> file.found.status().modified())
                .thenComparing(Seen::isNamed)
                .thenComparing(
                    (one, other) -> (one.isNamed ? 1 : -1) * one.name().compareTo(other.name())))
        .toList();
  }

  /** {@code app.log} becomes {@code app.log.1} or {@code app-2024-05-01.log}. */
  static Pattern rotationsOf(String name) {
    int dot =
        name.lastIndexOf('.') > name.lastIndexOf('/') + 1 ? name.lastIndexOf('.') : name.length();
    return Pattern.compile(
        Pattern.quote(name.substring(0, dot))
            + ("("
                + Pattern.quote(name.substring(dot))
                + ROTATED
                + "|"
                + ROTATED
                + Pattern.quote(name.substring(dot))
                + ")")
            + COMPRESSED);
  }

  /** Whether a file that nobody has read belongs to this run, and not to the time before it. */
  boolean wants(Seen file) {
    return file.isNamed || file.found.status().modified() >= since;
  }

  @Override
  public int parts() {
    return 1;
  }

  @Override
  public SplitReader open(int part, @Nullable ByteReader saved) {
    return new FollowReader(this, saved, System::currentTimeMillis);
  }

  @Override
  public boolean isFinite() {
    return false;
  }

  @Override
  public String identity() {
    return "followed "
        + finder.base().place().name()
        + (finder.glob() == null ? "" : "/" + finder.glob());
  }

  @Override
  public List<String> readingOptions() {
    return List.of();
  }
}
