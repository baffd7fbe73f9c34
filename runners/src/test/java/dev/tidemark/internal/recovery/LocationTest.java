package dev.tidemark.internal.recovery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** A local folder, and one reached through Flink as HDFS would be, behave alike. */
public class LocationTest {
  @Rule public final TemporaryFolder temporary = new TemporaryFolder();

  private List<Location> bothKinds() throws IOException {
    return List.of(
        Locations.of(temporary.newFolder("a b").toString()),
        new FlinkLocation("file:" + temporary.newFolder("c d")));
  }

  @Test
  public void filesAreReplacedListedAndDeleted() throws IOException {
    for (Location root : bothKinds()) {
      Location note = root.resolve("deep").resolve("note");
      assertNull(note.read());
      note.writeLine("first");
      note.writeLine("second");
      assertEquals("second", note.readLine());
      try (Location.Appender spool = root.resolve("deep").resolve("log").create()) {
        spool.append("a".getBytes(UTF_8));
        spool.append("b".getBytes(UTF_8));
        spool.sync();
      }
      assertEquals("ab", note.parent().resolve("log").readLine());
      assertEquals(
          List.of("log", "note"), note.parent().list().stream().map(Location::name).toList());
      assertEquals(List.of(), note.list());
      note.parent().delete();
      assertFalse(note.exists());
    }
  }

  @Test
  public void aHeldFolderIsRefusedAndAReleasedOneIsNot() throws IOException {
    for (Location root : bothKinds()) {
      try (Closeable held = root.lock("taken")) {
        assertEquals("taken", assertThrows(BadInput.class, () -> root.lock("taken")).getMessage());
      }
      root.lock("taken").close();
    }
  }

  @Test
  public void aCrashInTheMiddleOfAReplacementLeavesTheNewContent() throws IOException {
    Path folder = temporary.newFolder().toPath();
    Files.writeString(folder.resolve(".note.next"), "new");
    Location note = new FlinkLocation("file:" + folder).resolve("note");
    assertEquals("new", note.readLine());
    note.writeLine("newer");
    assertEquals("newer", note.readLine());
  }

  @Test
  public void aSchemeWithoutAFileSystemSaysWhatToInstall() {
    assertThat(
        assertThrows(BadInput.class, () -> Locations.of("nothing://127.0.0.1/state")).getMessage(),
        containsString("FLINK_PLUGINS_DIR"));
  }
}
