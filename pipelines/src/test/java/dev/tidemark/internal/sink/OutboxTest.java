package dev.tidemark.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.files.Durable;
import dev.tidemark.internal.files.LocalLocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Crashes at each step of publishing, played by hand. */
public class OutboxTest {
  @Rule public final TemporaryFolder temporary = new TemporaryFolder();
  private Folder folder;
  private Path spoolDir;

  @Before
  public void makeFolders() throws IOException {
    folder = new Folder(temporary.newFolder().toString(), false);
    spoolDir = temporary.newFolder().toPath();
  }

  private static Chunk chunk(OutputName outputName, String line) {
    return new Chunk(outputName, (line + "\n").getBytes(UTF_8), new Counts());
  }

  private String published(String outputName) throws IOException {
    StringBuilder text = new StringBuilder();
    for (Path part : Durable.list(Path.of(folder.path(), outputName))) {
      text.append(Files.readString(part));
    }
    return text.toString().replace('\n', ' ').strip();
  }

  /** Leaves a checkpoint that covers a and b, with c written after it. */
  private byte[] crashWhilePublishing(Destination destination) throws IOException {
    Ledger ledger = new Ledger();
    try (Spool spool = new Spool(LocalLocation.of(spoolDir), 0, destination)) {
      spool.append(ledger, chunk(OutputName.RESULTS, "a"));
      spool.append(ledger, chunk(OutputName.LATE, "b"));
      byte[] checkpoint = ledger.toBytes();
      long covered = ledger.end;
      spool.append(ledger, chunk(OutputName.RESULTS, "c"));
      assertThrows(IOException.class, () -> spool.publish(ledger, covered));
      assertEquals("", published("results"));
      return checkpoint;
    }
  }

  private void resumeAndExpectEachOnce(byte[] checkpoint) throws IOException {
    Ledger ledger = Ledger.read(checkpoint);
    try (Spool spool = new Spool(LocalLocation.of(spoolDir), 0, folder)) {
      spool.adopt(ledger, false);
      spool.append(ledger, chunk(OutputName.RESULTS, "c again"));
      spool.publish(ledger, ledger.end);
    }
    assertEquals("a c again", published("results"));
    assertEquals("b", published("late"));
    assertEquals(
        List.of("ledger", "published"),
        Durable.list(spoolDir).stream().map(file -> file.getFileName().toString()).toList());
  }

  private Destination crashing(boolean afterTheNote) {
    return (writer, notes) ->
        (chunks, position, note) ->
            folder
                .open(writer, notes)
                .deliver(
                    chunks,
                    position,
                    () -> {
                      if (afterTheNote) {
                        note.run();
                      }
                      throw new IOException("crash");
                    });
  }

  @Test
  public void aCrashBeforeTheNoteRepeatsNothing() throws IOException {
    resumeAndExpectEachOnce(crashWhilePublishing(crashing(false)));
  }

  @Test
  public void aCrashAfterTheNoteLosesNothing() throws IOException {
    resumeAndExpectEachOnce(crashWhilePublishing(crashing(true)));
  }

  @Test
  public void aCheckpointOlderThanTheOutputIsRefused() throws IOException {
    byte[] old = crashWhilePublishing(crashing(false));
    resumeAndExpectEachOnce(old);
    try (Spool elsewhere = new Spool(LocalLocation.of(temporary.newFolder().toPath()), 0, folder)) {
      assertThat(
          assertThrows(IllegalStateException.class, () -> elsewhere.adopt(Ledger.read(old), true))
              .getMessage(),
          containsString("already holds results"));
    }
  }

  /** A stop leaves no spool behind, so no savepoint has one. A crash before an upgrade does. */
  @Test
  public void whatAReleaseLeftUnpublishedIsPublished() throws IOException {
    Files.write(
        spoolDir.resolve("x.spool"),
        HexFormat.of()
            .parseHex(
                "0d07524553554c5453000000e80702610a1b044c4154450702044c4154450104524541440301044c415445016202620a"));
    byte[] checkpoint =
        HexFormat.of()
            .parseHex("013000000702044c4154450104524541440301044c4154450162010007782e73706f6f6c");
    Counts counts = Ledger.read(checkpoint).counts;
    assertEquals(3, counts.get(Counts.Counter.READ));
    assertEquals(1, counts.get(Counts.Counter.LATE));
    assertEquals(7, counts.furthestBehind());
    assertEquals(Map.of(OutputName.LATE, List.of("b")), counts.examples());
    resumeAndExpectEachOnce(checkpoint);
  }

  @Test
  public void aLedgerOfALaterReleaseIsRefused() {
    assertThat(
        assertThrows(IllegalStateException.class, () -> Ledger.read(new byte[] {127})).getMessage(),
        containsString("The output's ledger has format 127"));
  }

  @Test
  public void textCannotBecomeAFormulaInCsv() {
    String line =
        "{\"a\":\"=1+1\",\"b\":\" @x\",\"c\":\"-2\",\"d\":-2.50,\"e\":\"x;=1\",\"f\":{\"g\":\"\\\"\"},\"h\":null}";
    assertEquals(
        "a,b,c,d,e,f,h\n'=1+1,' @x,'-2,-2.50,\"x;=1\",\"{\"\"g\"\":\"\"\\\"\"\"\"}\",\n",
        Csv.of(chunk(OutputName.RESULTS, line)).stream()
            .map(table -> table.header() + table.rows())
            .collect(Collectors.joining()));
  }
}
