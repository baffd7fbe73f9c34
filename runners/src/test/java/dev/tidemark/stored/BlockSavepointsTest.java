package dev.tidemark.stored;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.tidemark.fixtures.Child;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.internal.files.Durable;
import dev.tidemark.options.KeyingOptions.Keying;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.ErrorCollector;
import org.junit.rules.TemporaryFolder;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/**
 * A savepoint that a release took of {@link EveryBlock} must restore, and give exactly what that
 * release had yet to put out. One job holds all blocks, so each keying costs one restore.
 *
 * <p>To add one for a new format, add a test that names its folder; see {@link Saved#release}.
 */
public class BlockSavepointsTest {
  private static final String METADATA = "_metadata.xz";
  private static final String REMAINING = "remaining-output.txt.xz";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();
  @Rule public final ErrorCollector failures = new ErrorCollector();

  @Test
  public void format4Sharded() throws Exception {
    restoresAndFinishes("4/every-block", Keying.SHARDED);
  }

  @Test
  public void format4PerKey() throws Exception {
    restoresAndFinishes("4/per-key-every-block", Keying.PER_KEY);
  }

  private void restoresAndFinishes(String name, Keying keying) throws Exception {
    Path saved = Saved.FOLDER.resolve(name);
    if (Saved.isToBeRecorded(saved)) {
      record(keying, saved);
    }
    Path metadata = folder.newFolder().toPath().resolve("_metadata");
    Files.write(metadata, Saved.read(saved.resolve(METADATA)));
    Map<String, List<String>> expected =
        byBlock(new String(Saved.read(saved.resolve(REMAINING)), UTF_8).lines().toList());
    Map<String, List<String>> actual =
        byBlock(EveryBlockJob.runToTheEnd(keying, expected::containsKey, metadata.toString()));
    expected.forEach(
        (block, lines) ->
            failures.checkSucceeds(
                () -> {
                  Outcome.assertSameLines(block, lines, actual.getOrDefault(block, List.of()));
                  return block;
                }));
  }

  private static Map<String, List<String>> byBlock(List<String> lines) {
    return new TreeMap<>(lines.stream().collect(groupingBy(EveryBlock::blockOf)));
  }

  private void record(Keying keying, Path saved) throws Exception {
    Path scratch = folder.newFolder().toPath();
    String classes = Saved.release() + File.pathSeparator + Saved.testClasses();
    Child.java(scratch, List.of("-cp", classes, EveryBlockJob.class.getName(), keying.name()))
        .finish()
        .succeeded();
    List<String> remaining =
        new ArrayList<>(Files.readAllLines(scratch.resolve(EveryBlockJob.WHOLE)));
    for (String line : Files.readAllLines(scratch.resolve(EveryBlockJob.BEFORE))) {
      assertTrue("an unbroken run lacks " + line, remaining.remove(line));
    }
    List<Path> files = Durable.list(Durable.list(scratch.resolve(EveryBlockJob.SAVEPOINTS)).get(0));
    assertEquals("all state is in the metadata: " + files, 1, files.size());
    Files.createDirectories(saved);
    compress(Saved.without(scratch, files.get(0)).getBytes(ISO_8859_1), saved.resolve(METADATA));
    compress((String.join("\n", remaining) + "\n").getBytes(UTF_8), saved.resolve(REMAINING));
  }

  private static void compress(byte[] content, Path file) throws IOException {
    try (OutputStream out = new XZOutputStream(Files.newOutputStream(file), new LZMA2Options())) {
      out.write(content);
    }
  }
}
