package dev.tidemark.internal.source;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.time.Times;
import dev.tidemark.time.WatermarkStrategy;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** What keeps one wrong time, or a silence, from making other records late. */
public class WrongTimesTest {
  private static final long YEAR = 365 * 86_400_000L;
  private static final long NOW = 1_700_000_000_000L;

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  /** A record a second, with the given one a year ahead, and all from another on a day later. */
  private FileInput replayed(int wrong, int gap, InputSpec.Guards guards) throws IOException {
    String rows =
        IntStream.range(0, 9000)
            .mapToObj(
                row ->
                    "a,"
                        + (NOW
                            + row * 1000L
                            + (row == wrong ? 100 * YEAR : 0)
                            + (row >= gap ? 86_400_000 : 0))
                        + ",1\n")
            .collect(Collectors.joining("", "k,t,v\n", ""));
    InputSpec spec =
        new InputSpec(
            Reading.FIELDS,
            ReadOptions.DETECT,
            true,
            WatermarkStrategy.ascending(),
            3_600_000,
            Times.NEVER,
            guards);
    return new FileInput(InputFile.of(Files.writeString(folder.newFile().toPath(), rows)), spec);
  }

  private static long late(Reading reading) {
    return reading.events().stream()
        .filter(event -> event.time() < event.arrivalWatermark())
        .count();
  }

  @Test
  public void theRecordThatMakesTheOthersLateIsNamedOnce() throws IOException {
    try (SplitReader reader = replayed(100, 9000, InputSpec.Guards.NONE).open(0, null)) {
      List<String> warnings = reader.poll().warnings();

      assertEquals(1, warnings.size());
      assertThat(warnings.get(0), containsString("at line 102 of "));
      assertEquals(List.of(), reader.poll().warnings());
    }
  }

  /** The readings are restored after every 4,000 records, here in the middle of the gap. */
  @Test
  public void aJumpCountsOnlyOnceLaterRecordsBearItOut() throws IOException {
    for (int wrong : List.of(0, 100, 3999, 4000)) {
      Reading reading =
          Reading.of(replayed(wrong, 7999, new InputSpec.Guards(0, 3_600_000, false)));

      assertEquals(9000, reading.events().size());
      assertEquals(0, late(reading));
      assertEquals(NOW + 7_998_000, reading.events().get(8001).arrivalWatermark());
      assertEquals(NOW + 7_999_000 + 86_400_000, reading.events().get(8002).arrivalWatermark());
    }
  }

  @Test
  public void aReplayedFileCanHaveALimitOnTheFuture() throws IOException {
    Reading reading = Reading.of(replayed(100, 9000, new InputSpec.Guards(0, Times.NEVER, true)));

    assertEquals(List.of(102L), reading.rejected().stream().map(RejectedRecord::position).toList());
    assertEquals(0, late(reading));
  }

  @Test
  public void silenceMovesAWatermarkNoFurtherThanARecordOfNowWould() {
    RecordStamper stamper = Reading.messages();
    stamper.raiseTo(NOW + 3_000_000, NOW);

    assertEquals(NOW, stamper.watermark());
  }
}
