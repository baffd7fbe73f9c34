package dev.tidemark.internal.script;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.job.ConfiguredJob;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.spelling.Conventions;
import dev.tidemark.internal.record.spelling.TimeReader;
import dev.tidemark.internal.source.Batch;
import dev.tidemark.internal.source.RecordStamper;
import dev.tidemark.internal.time.Durations;
import dev.tidemark.internal.time.Times;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.joda.time.Duration;

/**
 * Turns the steps of a script into scriptEvents and expectations, and refuses a malformed one with
 * its line.
 */
public final class ScriptReader {
  private static final List<String> STEPS =
      List.of("send", "watermark", "advance", "end", "expect");
  private static final int MOST_INPUTS = 100;

  /** One side of a two-input job, or one input of a union: it has a watermark of its own. */
  private record Lane(int side, RecordStamper stamper) {}

  private final ConfiguredJob job;
  private final TimeReader times;
  private final Map<String, Lane> lanes = new LinkedHashMap<>();
  private final ScriptEvents scriptEvents = new ScriptEvents();
  private final List<Expectation> expectations = new ArrayList<>();
  private long clock;
  private boolean ended;
  private boolean expectedEnd;

  private ScriptReader(Path file, ConfiguredJob job, int inputs) {
    this.job = job;
    Conventions given = job.format().conventions();
    // --time-format is for the records; the script's own times are ISO 8601 or epoch numbers.
    times =
        new TimeReader(
            new Conventions(null, given.zone(), given.dateOrder(), given.clockChange(), null));
    for (int lane = 0; lane < (isUnion() ? inputs : job.inputs().size()); lane++) {
      int side = isUnion() ? 0 : lane;
      ConfiguredJob.Side input = job.inputs().get(side);
      RecordStamper stamper =
          RecordStamper.byHand(
              new RecordStamper.Origin(file.toString(), "line"),
              new MessageParser(input.format(), input.selection()));
      String unnamed = isUnion() ? String.valueOf(lane + 1) : lane == 0 ? "left" : "right";
      lanes.put(Objects.toString(input.name(), unnamed), new Lane(side, stamper));
    }
  }

  private boolean isUnion() {
    return job.inputs().size() == 1 && !job.hasNamedInputs();
  }

  public static Script read(Path file, Function<String, ConfiguredJob> jobs) {
    YamlNode root = YamlNode.read(file);
    Map<String, YamlNode> fields = root.fields(List.of("job", "inputs", "steps"), "field");
    YamlNode jobLine = fields.get("job");
    YamlNode steps = fields.get("steps");
    if (jobLine == null || steps == null) {
      throw root.wrong("a script needs 'job' and 'steps'");
    }
    String command = jobLine.text();
    ConfiguredJob job;
    try {
      job = jobs.apply(command);
    } catch (IllegalArgumentException e) {
      throw jobLine.wrong(String.valueOf(e.getMessage()));
    }
    YamlNode inputs = fields.get("inputs");
    if (inputs != null
        && (job.sides().size() > 1
            || job.hasNamedInputs()
            || !inputs.text().matches("[1-9]\\d?"))) {
      throw inputs.wrong("'inputs' is a number below " + MOST_INPUTS + ", for a job with one side");
    }
    ScriptReader reader =
        new ScriptReader(file, job, inputs == null ? 1 : Integer.parseInt(inputs.text()));
    steps.items().forEach(reader::step);
    if (reader.expectations.isEmpty()) {
      throw steps.wrong("the script has no 'expect', so it would check nothing");
    }
    return new Script(jobLine, job, reader.scriptEvents, reader.expectations, reader.times);
  }

  private void step(YamlNode step) {
    String address = isUnion() || job.hasNamedInputs() ? "input" : "side";
    Map<String, YamlNode> fields =
        step.isText() && step.text().equals("end")
            ? new HashMap<>(Map.of("end", step))
            : step.fields(Stream.concat(STEPS.stream(), Stream.of(address)).toList(), "step");
    YamlNode lane = fields.remove(address);
    if (fields.size() != 1) {
      throw step.wrong("a step is one of " + String.join(", ", STEPS));
    }
    String kind = fields.keySet().iterator().next();
    YamlNode value = fields.values().iterator().next();
    if (ended && (expectedEnd || !kind.equals("expect"))) {
      throw step.wrong("only one 'expect' can follow 'end'");
    }
    if (lane != null
        && !(lanes.containsKey(lane.text()) && (kind.equals("send") || kind.equals("watermark")))) {
      throw lane.wrong(
          "'"
              + address
              + "' is "
              + String.join(" or ", lanes.keySet())
              + ", and goes with send or watermark");
    }
    List<Lane> addressed =
        lane == null
            ? List.copyOf(lanes.values())
            : List.of(requireNonNull(lanes.get(lane.text())));
    switch (kind) {
      case "send" -> {
        if (addressed.size() > 1) {
          throw step.wrong(
              "say which " + address + " this goes to: " + String.join(" or ", lanes.keySet()));
        }
        send(addressed.get(0), value);
      }
      case "watermark" -> watermark(addressed, value);
      case "advance" -> advance(value);
      case "end" -> ended = true;
      default -> expect(step, value);
    }
  }

  private void send(Lane lane, YamlNode records) {
    Batch batch = new Batch();
    for (YamlNode record : records.items()) {
      lane.stamper()
          .take(
              new Frame(
                  (record.isText() ? record.text() : record.toJson().toString()).getBytes(UTF_8),
                  record.line(),
                  null),
              clock,
              batch);
    }
    scriptEvents.send(lane.side(), batch);
  }

  private void watermark(List<Lane> addressed, YamlNode value) {
    if (job.byClock()) {
      throw value.wrong("this job goes by the clock; move it with 'advance'");
    }
    long time = time(value);
    for (Lane lane : addressed) {
      if (time < lane.stamper().watermark()) {
        throw value.wrong(
            "the watermark goes back, from "
                + iso(lane.stamper().watermark())
                + " to "
                + iso(time));
      }
      lane.stamper().advanceTo(time);
    }
    scriptEvents.watermark(
        lanes.values().stream().mapToLong(lane -> lane.stamper().watermark()).min().orElseThrow());
  }

  private long time(YamlNode value) {
    try {
      return times.read(value.text());
    } catch (Unreadable e) {
      throw value.wrong("'" + value.text() + "' is not a time");
    }
  }

  private void advance(YamlNode value) {
    String text = value.text();
    Duration amount;
    try {
      amount = Durations.parse(text);
      clock += Times.positive("'advance'", amount);
    } catch (IllegalArgumentException e) {
      throw value.wrong(String.valueOf(e.getMessage()));
    }
    scriptEvents.advanceClock(amount);
    if (job.byClock()) {
      lanes.values().forEach(lane -> lane.stamper().advanceTo(clock));
      scriptEvents.watermark(clock);
    }
  }

  private void expect(YamlNode step, YamlNode outputs) {
    expectations.add(
        new Expectation(
            step.line(),
            ended ? "infinity (the end of input)" : iso(scriptEvents.watermark()),
            outputs));
    expectedEnd = ended;
    if (!ended) {
      scriptEvents.fence();
    }
  }

  private static String iso(long time) {
    return time == Times.START ? "minus infinity" : java.time.Instant.ofEpochMilli(time).toString();
  }
}
