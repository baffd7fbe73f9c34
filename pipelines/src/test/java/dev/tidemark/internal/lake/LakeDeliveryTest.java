package dev.tidemark.internal.lake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.files.Durable;
import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.sink.Chunk;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.internal.sink.Destination;
import dev.tidemark.internal.sink.OutputName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class LakeDeliveryTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private LakeFolder lake(long rollBytes) {
    return new LakeFolder(
        LocalLocation.of(folder.getRoot().toPath()),
        FileType.JSONL,
        new Partitioning(Partitioning.Unit.DAY, ZoneOffset.UTC),
        new LakeFolder.Rolling(rollBytes, 1000));
  }

  /** Fails in place of the chunk with this number. */
  private static Destination.Chunks days(int failing) {
    AtomicInteger next = new AtomicInteger();
    return () -> {
      int number = next.getAndIncrement();
      if (number == failing) {
        throw new IOException("crash");
      }
      return number == 5
          ? null
          : new Chunk(
              OutputName.RESULTS,
              (number + "\n").getBytes(UTF_8),
              new Counts(),
              new long[] {number / 4 * 86_400_000L});
    };
  }

  @Test
  public void aDeliveryThatWasInterruptedIsMadeAgainWithTheSameFiles() throws IOException {
    Destination.Delivery first = lake(4).open(1, null);
    assertThrows(IOException.class, () -> first.deliver(days(3), 50, () -> {}));
    Destination.Delivery second = lake(1000).open(1, null);
    assertEquals(List.of(0L, 50L), List.of(second.recover(0), second.unfinished()));
    second.deliver(days(-1), 50, () -> {});
    assertEquals(50, lake(4).open(1, null).recover(0));
    List<String> files = new ArrayList<>();
    for (Path day : Durable.list(folder.getRoot().toPath().resolve("results"))) {
      for (Path file : Durable.list(day)) {
        files.add(day.getFileName() + " " + Files.readAllLines(file));
      }
    }
    assertEquals(
        List.of("date=1970-01-01 [0, 1]", "date=1970-01-01 [2, 3]", "date=1970-01-02 [4]"), files);
  }

  @Test
  public void filesRollBySizeOrAge() {
    assertEquals(
        List.of(false, true, true),
        List.of(lake(10).isDue(9, 999), lake(10).isDue(10, 0), lake(10).isDue(1, 1000)));
  }
}
