package dev.tidemark.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.format.Hints;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.internal.sink.Counts.Counter;
import dev.tidemark.internal.time.Durations;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.joda.time.Duration;

/** What became of a run's records, for a person and for {@code summary.json}. */
public record Summary(String job, Counts counts, Duration bound) {
  /** One record in this many being late is worth a word of advice. */
  private static final int MUCH_LATE = 20;

  private static final Set<Counter> FATES = EnumSet.range(Counter.USED, Counter.REJECTED);

  private static final Set<Counter> OF_AN_INPUT =
      EnumSet.of(Counter.READ, Counter.FILTERED, Counter.REJECTED);

  private static String describeInput(Counts input) {
    return OF_AN_INPUT.stream()
        .filter(counter -> input.get(counter) > 0)
        .map(counter -> number(input.get(counter)) + " " + counter.label())
        .collect(Collectors.joining(", "));
  }

  boolean readNothing() {
    return counts.get(Counter.READ) > 0 && counts.get(Counter.READ) == counts.get(Counter.REJECTED);
  }

  void print(Terminal terminal) {
    String outputs =
        counts.outputs().entrySet().stream()
            .map(output -> ", " + number(output.getValue()) + " " + output.getKey())
            .collect(Collectors.joining());
    terminal.say(
        job
            + ": "
            + counted(Counter.RESULTS)
            + outputs
            + "; "
            + counted(Counter.READ)
            + (added() > 0 ? " + " + number(added()) + " added" : "")
            + " = "
            + fates(this::total, counts.waiting())
                .replaceFirst(" used", counts.unseen().isEmpty() ? " used" : " passed on"));
    counts
        .inputs()
        .forEach((name, input) -> terminal.say("  --" + name + ": " + describeInput(input)));
    counts.steps().forEach((name, step) -> terminal.say("  " + name + ": " + describe(step)));
    counts
        .unseen()
        .forEach(
            step ->
                terminal.say(
                    "  "
                        + step
                        + ": not counted; Beam's own windows drop late records without a trace"));
    counts
        .examples()
        .forEach(
            (output, lines) -> {
              if (output.counter() != null) {
                lines.forEach(line -> terminal.say("  " + output.label() + ": " + line));
              }
            });
    long late = counts.everywhere(Counter.LATE);
    long rejected = counts.everywhere(Counter.REJECTED);
    if (late + rejected > 0) {
      terminal.say(
          "warning: "
              + number(late)
              + " late and "
              + number(rejected)
              + " rejected are in no result");
    }
    if (late > 0 && counts.behindBySilence() > 0) {
      terminal.say(
          "hint: "
              + number(counts.behindBySilence())
              + " record(s) were behind only because the watermark had moved on while their input was silent; a longer --idle-timeout, or off, would have kept them");
    } else if (late > 0 && !counts.jumps().isEmpty()) {
      counts.jumps().forEach(jump -> terminal.say("warning: " + jump));
    } else if (counts.get(Counter.LATE) * MUCH_LATE > counts.get(Counter.READ)) {
      terminal.say(
          "hint: --out-of-orderness "
              + Durations.format(bound.getMillis() + counts.furthestBehind())
              + " would have kept every late record; 'tidemark inspect' compares bounds");
    }
    counts.nullKeys().forEach(marker -> terminal.say("hint: " + Hints.aboutNullMarker(marker)));
    List<String> left = counts.unmatchedKeys("left");
    List<String> right = counts.unmatchedKeys("right");
    if (counts.get(Counter.USED) == 0 && !left.isEmpty() && !right.isEmpty()) {
      terminal.say(
          "hint: nothing was paired. Partners need the same key, compared as text, and times that are close enough");
      terminal.say("  left keys:  " + String.join(", ", left));
      terminal.say("  right keys: " + String.join(", ", right));
    }
  }

  byte[] json() throws IOException {
    ObjectMapper mapper = new ObjectMapper();
    ObjectNode summary = mapper.createObjectNode().put("job", job);
    for (Counter counter : Counter.values()) {
      summary.put(counter.label(), total(counter));
    }
    if (added() > 0) {
      summary.put("added", added());
    }
    counts
        .inputs()
        .forEach(
            (name, input) ->
                OF_AN_INPUT.forEach(
                    counter ->
                        summary
                            .withObjectProperty("inputs")
                            .withObjectProperty(name)
                            .put(counter.label(), input.get(counter))));
    counts.unseen().forEach(step -> summary.withArrayProperty("not_counted").add(step));
    counts
        .outputs()
        .forEach((name, count) -> summary.withObjectProperty("outputs").put(name, count));
    counts
        .steps()
        .forEach(
            (name, step) -> {
              ObjectNode line = summary.withObjectProperty("steps").withObjectProperty(name);
              boolean whole = step.get(Counter.READ) > 0;
              if (whole) {
                line.put("in", step.get(Counter.READ));
              }
              FATES.stream()
                  .filter(fate -> whole || fate != Counter.USED)
                  .forEach(fate -> line.put(fate.label(), step.get(fate)));
            });
    return (mapper.writerWithDefaultPrettyPrinter().writeValueAsString(summary) + "\n")
        .getBytes(UTF_8);
  }

  /** Records that the job's own steps dropped on the way to its first blocks count as filtered. */
  private long total(Counter counter) {
    return counts.get(counter)
        + (counter == Counter.FILTERED ? Math.max(0, -counts.madeBySteps()) : 0);
  }

  private long added() {
    return Math.max(0, counts.madeBySteps());
  }

  /** Of a block that the job has not asked about, only what it hands back is known. */
  private static String describe(Counts step) {
    String fates = fates(step::get, Math.max(0, step.waiting()));
    return step.get(Counter.READ) == 0
        ? fates.replaceFirst("^0 used \\+ ", "")
        : number(step.get(Counter.READ)) + " in = " + fates;
  }

  private static String fates(ToLongFunction<Counter> counts, long waiting) {
    return FATES.stream()
            .filter(fate -> fate == Counter.USED || counts.applyAsLong(fate) > 0)
            .map(fate -> number(counts.applyAsLong(fate)) + " " + fate.label())
            .collect(Collectors.joining(" + "))
        + (waiting == 0 ? "" : " + " + number(waiting) + " still waiting");
  }

  private String counted(Counter counter) {
    return number(counts.get(counter))
        + " "
        + (counter == Counter.RESULTS && counts.get(counter) == 1 ? "result" : counter.label());
  }

  public static String number(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }
}
