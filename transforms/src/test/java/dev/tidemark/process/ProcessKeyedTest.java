package dev.tidemark.process;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.joda.time.Duration.millis;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.testing.Story;
import java.util.List;
import java.util.function.Supplier;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.transforms.Values;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Instant;
import org.junit.Test;

public class ProcessKeyedTest {
  private static final Slot<KeyedValue<String>> VALUE =
      Slot.value("s", StringUtf8Coder.of()).withTimeToLive(millis(10));
  private static final Slot<KeyedList<String>> LIST =
      Slot.list("s", StringUtf8Coder.of()).withTimeToLive(millis(10));
  private static final Slot<KeyedMap<String, String>> MAP =
      Slot.map("s", StringUtf8Coder.of(), StringUtf8Coder.of()).withTimeToLive(millis(10));

  /** Does what each record says. */
  private static final class Obedient implements KeyedFunction<String, String, String> {
    @Override
    public void process(String order, KeyedContext<String, String> context) {
      String[] words = order.split(" ");
      Supplier<Instant> time = () -> Instant.ofEpochMilli(Long.parseLong(words[1]));
      switch (words[0]) {
        case "set" -> context.timers().registerEventTimer(time.get());
        case "coarse" -> context.timers().coalescedTo(millis(10)).registerEventTimer(time.get());
        case "delete" -> context.timers().deleteEventTimer(time.get());
        case "next" -> context.timers().registerAtNextWatermark();
        case "wake" -> context.timers().registerProcessingTimer(time.get());
        case "unwake" -> context.timers().deleteProcessingTimer(time.get());
        case "keep" -> {
          context.state(VALUE).set(words[1]);
          context.state(LIST).add(words[1]);
          context.state(MAP).put(words[1], "x");
        }
        case "forget" -> {
          context.state(VALUE).clear();
          context.state(LIST).clear();
          context.state(MAP).remove(words[1]);
        }
        case "show" ->
            context.output(
                context.state(VALUE).get()
                    + " "
                    + context.state(LIST).get()
                    + " "
                    + context.state(MAP).entries().stream().map(KV::getKey).sorted().toList());
        default ->
            context.output(
                context.key()
                    + " at "
                    + context.timestamp().getMillis()
                    + " sees "
                    + context.watermark().getMillis());
      }
    }

    @Override
    public void onEventTimer(Instant time, KeyedContext<String, String> context) {
      KeyedList<Long> fired = context.state(Slot.list("fired", VarLongCoder.of()));
      fired.add(context.timestamp().getMillis());
      context.output(fired.get().toString());
    }

    @Override
    public void onProcessingTimer(Instant time, KeyedContext<String, String> context) {
      context.output("woke " + time.getMillis() + " with timestamp " + context.timestamp());
    }
  }

  private static List<String> obey(Story<String> story) {
    return story.run(
        input ->
            List.of(input.apply(ProcessKeyed.of(new Obedient(), StringUtf8Coder.of())).results()));
  }

  @Test
  public void theContextShowsKeyTimeAndWatermarkEvenForALateRecord() {
    assertEquals(
        List.of("send 3: a at 3 sees 7"), obey(Story.ofWords().watermark(7).send("a", 3, "look")));
  }

  @Test
  public void timersFireOncePerTimeInOrderAndCanBeDeleted() {
    assertEquals(
        List.of("watermark 11: [10]", "watermark 99: [10, 20, 30]", "watermark 99: [10, 20]"),
        obey(
            Story.ofWords()
                .send("a", 0, "set 30")
                .send("a", 0, "set 10")
                .send("a", 0, "set 10")
                .send("a", 0, "set 20")
                .send("a", 0, "set 15")
                .send("a", 0, "delete 15")
                .send("a", 0, "delete 16")
                .send("b", 0, "delete 10")
                .watermark(10)
                .watermark(11)
                .watermark(99)));
  }

  @Test
  public void aTimerInThePastFiresAtOnce() {
    assertEquals(List.of("send 9: [4]"), obey(Story.ofWords().watermark(5).send("a", 9, "set 4")));
  }

  @Test
  public void timersCoalesce() {
    assertEquals(
        List.of("watermark 4: [3]", "watermark 21: [3, 20]"),
        obey(
            Story.ofWords()
                .watermark(3)
                .send("a", 5, "next")
                .send("a", 6, "next")
                .send("a", 7, "coarse 11")
                .send("a", 8, "coarse 20")
                .watermark(4)
                .watermark(20)
                .watermark(21)));
  }

  @Test
  public void aProcessingTimerHasNoEventTime() {
    assertEquals(
        List.of("clock +1: woke 50 with timestamp null", "end: woke 900 with timestamp null"),
        obey(
            Story.ofWords()
                .send("a", 1, "wake 50")
                .send("a", 2, "wake 50")
                .send("a", 3, "wake 40")
                .send("a", 4, "unwake 40")
                .send("a", 5, "wake 900")
                .advance(50)
                .advance(1)));
  }

  @Test
  public void entriesExpireOneByOne() {
    // "Aa" and "BB" have the same hash.
    assertEquals(
        List.of("send 10: BB [Aa, BB] [Aa, BB]", "send 11: BB [BB] [BB]", "send 16: null [] []"),
        obey(
            Story.ofWords()
                .send("a", 0, "keep Aa")
                .send("a", 5, "keep BB")
                .watermark(10)
                .send("a", 10, "show")
                .watermark(11)
                .send("a", 11, "show")
                .watermark(16)
                .send("a", 16, "show")));
  }

  @Test
  public void aDisorderedWriteDoesNotShortenATimeToLive() {
    assertEquals(
        List.of("send 101: q [p, q] [p, q]"),
        obey(
            Story.ofWords()
                .send("a", 100, "keep p")
                .watermark(100)
                .send("a", 1, "keep q")
                .send("a", 101, "show")));
  }

  @Test
  public void anEntryExpiresByTheArrivalWatermarkThoughTheRunnersTrails() {
    assertEquals(
        List.of("send 20: null [] []"),
        Story.ofWords()
            .send("a", 0, "keep p")
            .send("a", 20, "show")
            .run(
                input ->
                    List.of(
                        input
                            .apply(
                                ProcessKeyed.of(
                                    new Obedient(),
                                    StringUtf8Coder.of(),
                                    order -> Instant.ofEpochMilli(order.equals("show") ? 11 : 0)))
                            .results())));
  }

  @Test
  public void stateCanBeClearedAndBelongsToItsKey() {
    assertEquals(
        List.of("send 3: null [] []", "send 4: null [] [q]"),
        obey(
            Story.ofWords()
                .send("a", 0, "keep p")
                .send("a", 1, "keep q")
                .send("a", 2, "forget p")
                .send("b", 3, "show")
                .send("a", 4, "show")));
  }

  private static final class Ruled implements BroadcastFunction<String, String, String, String> {
    @Override
    public void process(String value, KeyedContext<String, String> context) {
      context.output(context.key() + " under " + context.broadcastState(LIST).get());
      assertThrows(IllegalStateException.class, () -> context.broadcastState(LIST).clear());
      if (value.equals("Later")) {
        context.timers().registerEventTimer(context.timestamp());
        context.timers().registerEventTimer(context.timestamp().plus(millis(50)));
      }
    }

    @Override
    public void onEventTimer(Instant time, KeyedContext<String, String> context) {
      context.output("at " + time.getMillis() + " under " + context.broadcastState(LIST).get());
    }

    @Override
    public void onRule(String rule, Instant time, States rules) {
      rules.state(LIST).add(rule);
    }
  }

  @Test
  public void everyKeySeesTheRules() {
    assertEquals(
        List.of(
            "send 1: a under []",
            "send 3: a under [R1]",
            "send 4: b under [R1]",
            "send 20: c under []"),
        Story.ofWords()
            .send("a", 1, "L")
            .send("", 2, "R1")
            .send("a", 3, "L")
            .send("b", 4, "L")
            .watermark(13)
            .send("c", 20, "L")
            .run(ProcessKeyedTest::ruled));
  }

  @Test
  public void aTimerSeesTheRulesOfItsOwnTimeAfterAJump() {
    assertEquals(
        List.of("send 3: a under []", "end: at 3 under [R1]", "end: at 53 under []"),
        Story.ofWords().send("a", 3, "Later").send("", 2, "R1").run(ProcessKeyedTest::ruled));
  }

  private static List<PCollection<?>> ruled(PCollection<KV<String, String>> input) {
    return List.of(
        Story.starting("L", input)
            .apply(
                ProcessKeyed.withBroadcast(
                    Story.starting("R", input).apply(Values.create()),
                    new Ruled(),
                    StringUtf8Coder.of()))
            .results());
  }

  @Test
  public void anUndeclaredSideOutputIsAnError() {
    KeyedFunction<String, String, String> stray =
        (value, context) -> context.output(new TupleTag<>("stray"), value);
    assertThat(
        assertThrows(
                RuntimeException.class,
                () ->
                    Story.ofWords()
                        .send("a", 1, "x")
                        .run(
                            input ->
                                List.of(
                                    input
                                        .apply(ProcessKeyed.of(stray, StringUtf8Coder.of()))
                                        .results())))
            .getMessage(),
        containsString("withSideOutput"));
  }
}
