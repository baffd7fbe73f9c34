package dev.tidemark.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.block.Delivery;
import dev.tidemark.internal.files.Durable;
import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.files.Location;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;

/**
 * A local output folder with one writer, and a part for each delivery. A part is written out of
 * sight and moved into place whole.
 */
public record Folder(String path, boolean csv) implements Output, Destination {
  private static final Pattern PART = Pattern.compile("part-(\\d{15})(_\\d+)?\\.\\w+");
  private static final Pattern DRAFT = Pattern.compile("(.+)-(\\d+)(_\\d+)?");

  private FolderClaim claim() {
    return new FolderClaim(new LocalLocation(path));
  }

  @Override
  public Destination claim(Run run) {
    claim().claim(run.id());
    return this;
  }

  @Override
  public String identity() {
    return (csv ? "csv" : "jsonl") + " in " + path;
  }

  @Override
  public Location spool() {
    return claim().spool();
  }

  @Override
  public void finish(byte[] summary, Collection<OutputName> own) throws IOException {
    claim().finish(summary, own);
  }

  @Override
  public void abandon() throws IOException {
    claim().abandon();
  }

  @Override
  public Delivery open(int writer, Location notes) {
    Path drafts = Path.of(path, FolderClaim.WORK, "drafts");
    return new Delivery() {
      @Override
      public void deliver(Chunks chunks, long position, Step note) throws IOException {
        Durable.createFolders(drafts);
        try (Drafts parts = new Drafts(drafts, position)) {
          for (Chunk chunk = chunks.next(); chunk != null; chunk = chunks.next()) {
            if (!csv) {
              parts.of(chunk.outputName(), "").write(chunk.bytes());
              continue;
            }
            for (Csv.Table table : Csv.of(chunk)) {
              parts.of(chunk.outputName(), table.header()).write(table.rows().getBytes(UTF_8));
            }
          }
          parts.sync();
        }
        note.run();
        settleDrafts(position);
      }

      @Override
      public long recover(long noted) throws IOException {
        settleDrafts(noted);
        return Math.max(noted, furthestPart());
      }

      private void settleDrafts(long noted) throws IOException {
        for (Path draft : Durable.list(drafts)) {
          Matcher name = DRAFT.matcher(draft.getFileName().toString());
          if (!name.matches()) {
            continue;
          }
          long position = Long.parseLong(name.group(2));
          if (position > noted) {
            Files.delete(draft);
            continue;
          }
          Path part =
              Durable.createFolders(Path.of(path, name.group(1)))
                  .resolve(
                      String.format(
                          Locale.ROOT,
                          "part-%015d%s.%s",
                          position,
                          Objects.toString(name.group(3), ""),
                          csv ? "csv" : "jsonl"));
          Files.move(draft, part, StandardCopyOption.ATOMIC_MOVE);
          Durable.syncFolder(part.resolveSibling(""));
        }
      }
    };
  }

  /** The files of one delivery: one for each output, and in CSV for each set of fields. */
  private static final class Drafts implements Closeable {
    private final Path folder;
    private final long position;
    private final Map<OutputName, Map<String, FileOutputStream>> byHeader = new TreeMap<>();
    private final List<FileOutputStream> all = new ArrayList<>();

    Drafts(Path folder, long position) {
      this.folder = folder;
      this.position = position;
    }

    FileOutputStream of(OutputName output, String header) throws IOException {
      Map<String, FileOutputStream> files =
          byHeader.computeIfAbsent(output, unused -> new HashMap<>());
      FileOutputStream file = files.get(header);
      if (file == null) {
        file =
            new FileOutputStream(
                folder
                    .resolve(
                        output.label()
                            + "-"
                            + position
                            + (files.isEmpty() ? "" : "_" + (files.size() + 1)))
                    .toFile());
        files.put(header, file);
        all.add(file);
        file.write(header.getBytes(UTF_8));
      }
      return file;
    }

    void sync() throws IOException {
      for (FileOutputStream file : all) {
        file.getFD().sync();
      }
      Durable.syncFolder(folder);
    }

    @Override
    public void close() throws IOException {
      IOUtils.close(all.toArray(Closeable[]::new));
    }
  }

  /** Tells a run with a new state directory how far an earlier one got. */
  private long furthestPart() throws IOException {
    long furthest = 0;
    for (Path output : Durable.list(Path.of(path))) {
      for (Path part : Durable.list(output)) {
        Matcher name = PART.matcher(part.getFileName().toString());
        furthest = name.matches() ? Math.max(furthest, Long.parseLong(name.group(1))) : furthest;
      }
    }
    return furthest;
  }
}
