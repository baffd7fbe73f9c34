package dev.tidemark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tidemark.internal.format.Durations;
import dev.tidemark.internal.sink.Outlet;
import dev.tidemark.internal.sink.Tally;
import dev.tidemark.internal.sink.Tally.Counter;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Locale;
import java.util.stream.Collectors;
import org.joda.time.Duration;

/** What became of a run's records, for a person and for {@code summary.json}. */
record Summary(String job, Tally tally, Duration bound) {
  /** One record in this many being late is worth a word of advice. */
  private static final int MUCH_LATE = 20;

  boolean readNothing() {
    return tally.get(Counter.READ) > 0 && tally.get(Counter.READ) == tally.get(Counter.REJECTED);
  }

  void print(Terminal terminal) {
    String parts =
        EnumSet.range(Counter.USED, Counter.REJECTED).stream()
            .filter(counter -> counter == Counter.USED || tally.get(counter) > 0)
            .map(this::counted)
            .collect(Collectors.joining(" + "));
    terminal.say(
        job
            + ": "
            + counted(Counter.RESULTS)
            + "; "
            + counted(Counter.READ)
            + " = "
            + parts
            + (tally.waiting() == 0 ? "" : " + " + number(tally.waiting()) + " still waiting"));
    for (Outlet outlet : Outlet.values()) {
      tally
          .examples(outlet)
          .forEach(example -> terminal.say("  " + outlet.label() + ": " + example));
    }
    if (tally.get(Counter.LATE) + tally.get(Counter.REJECTED) > 0) {
      terminal.say(
          "warning: "
              + counted(Counter.LATE)
              + " and "
              + counted(Counter.REJECTED)
              + " are in no result");
    }
    if (tally.get(Counter.LATE) * MUCH_LATE > tally.get(Counter.READ)) {
      terminal.say(
          "hint: --out-of-orderness "
              + Durations.format(bound.getMillis() + tally.furthestBehind())
              + " would have kept every late record; 'tidemark inspect' compares bounds");
    }
  }

  byte[] json() throws IOException {
    ObjectMapper mapper = new ObjectMapper();
    ObjectNode summary = mapper.createObjectNode().put("job", job);
    for (Counter counter : Counter.values()) {
      summary.put(counter.label(), tally.get(counter));
    }
    return (mapper.writerWithDefaultPrettyPrinter().writeValueAsString(summary) + "\n")
        .getBytes(UTF_8);
  }

  private String counted(Counter counter) {
    return number(tally.get(counter))
        + " "
        + (counter == Counter.RESULTS && tally.get(counter) == 1 ? "result" : counter.label());
  }

  static String number(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }
}
