package dev.tidemark.io;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.spelling.Conventions;
import dev.tidemark.internal.source.FileInput;
import dev.tidemark.internal.source.InputFile;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.source.SplitReader;
import dev.tidemark.internal.time.Times;
import dev.tidemark.time.WatermarkStrategy;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;
import org.apache.beam.sdk.util.CoderUtils;
import org.joda.time.Instant;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class EventTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  /** The first record of a file as it is read, and as it is after a shuffle. */
  private List<Event> first(String text, Conventions conventions) throws IOException {
    Selection selection =
        new Selection(
            List.of(Selection.Field.of("--key", "k")),
            Selection.Field.of("--time", "t"),
            null,
            false,
            null,
            List.of(),
            List.of());
    InputSpec spec =
        new InputSpec(
            selection,
            new ReadOptions(null, null, null, 0, List.of(), conventions),
            false,
            WatermarkStrategy.ascending(),
            Times.NEVER,
            Times.NEVER);
    try (SplitReader reader =
        new FileInput(InputFile.of(Files.writeString(folder.newFile().toPath(), text)), spec)
            .open(0, null)) {
      Event event = new Event(reader.poll().events().get(0));
      return List.of(event, CoderUtils.clone(Event.coder(), event));
    }
  }

  @Test
  public void fieldsAreReadAsTheInputSpellsThemOnBothSidesOfAShuffle() throws IOException {
    Conventions german =
        new Conventions(
            null,
            ZoneId.of("Europe/Berlin"),
            Conventions.DateOrder.DMY,
            null,
            Conventions.Decimal.COMMA);
    for (Event event :
        first(
            "k;t;Tip;Seats;Paid;Until;Note\na;02/01/2024 10:00;1.234,5;4;yes;03/01/2024 01:00;\n",
            german)) {
      assertEquals(new BigDecimal("1234.5"), event.number("tip"));
      assertEquals(4, event.integer("4"));
      assertTrue(event.flag(" paid "));
      assertEquals(Instant.parse("2024-01-03T00:00:00Z"), event.time("until"));
      assertEquals(
          List.of(true, false, false), Stream.of("tip", "note", "none").map(event::has).toList());
    }
  }

  @Test
  public void aJsonPathReachesNestedFields() throws IOException {
    for (Event event :
        first(
            "{\"k\":1,\"t\":1700000000,\"fare\":{\"tip\":2.50,\"note\":null}}\n",
            Conventions.DETECT)) {
      assertEquals(new BigDecimal("2.50"), event.number("fare.tip"));
      assertEquals("", event.text("fare.note"));
    }
  }

  @Test
  public void anErrorNamesTheFieldAndTheRecord() {
    Event event = Event.of("a", Instant.EPOCH, Instant.EPOCH, "{\"tip\":\"n/a\",\"seats\":1.5}");
    String record = "; the record is " + event.json();
    assertEquals(
        "cannot read the field 'tip': 'n/a' is not a number" + record,
        assertThrows(IllegalArgumentException.class, () -> event.number("tip")).getMessage());
    assertEquals(
        "cannot read the field 'toll': there is no such field" + record,
        assertThrows(IllegalArgumentException.class, () -> event.text("toll")).getMessage());
    assertEquals(
        "cannot read the field 'seats': it is not a whole number of 64 bits" + record,
        assertThrows(IllegalArgumentException.class, () -> event.integer("seats")).getMessage());
  }

  @Test
  public void aPointAmongSemicolonsIsNotGuessed() throws IOException {
    for (Event event : first("k;t;tip\na;1700000000;1.234\n", Conventions.DETECT)) {
      assertThat(
          assertThrows(IllegalArgumentException.class, () -> event.number("tip")).getMessage(),
          containsString("--decimal"));
    }
  }
}
