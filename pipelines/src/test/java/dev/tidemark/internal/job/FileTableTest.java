package dev.tidemark.internal.job;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.FileInput;
import dev.tidemark.internal.source.InputFile;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.time.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.beam.sdk.util.SerializableUtils;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class FileTableTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void anotherProcessReadsTheSameRowsOrFails() throws IOException {
    Path file = Files.writeString(folder.newFile().toPath(), "id,plan\na,free\n");
    Selection selection =
        new Selection(
            List.of(Selection.Field.of("--key", "id")),
            null,
            null,
            false,
            null,
            List.of(),
            List.of());
    FileTable table =
        new FileTable(
            new FileInput(
                InputFile.of(file),
                new InputSpec(
                    selection,
                    ReadOptions.DETECT,
                    false,
                    dev.tidemark.time.WatermarkStrategy.ascending(),
                    Times.NEVER,
                    Times.NEVER)));
    FileTable.forgetAll();
    assertEquals(table.get("a"), SerializableUtils.clone(table).get("a"));
    assertEquals("free", table.get("a").text("plan"));
    FileTable.forgetAll();
    Files.writeString(file, "id,plan\na,team\n");
    assertThrows(BadInput.class, () -> SerializableUtils.clone(table).get("a"));
  }
}
