package dev.tidemark.internal.sink;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.record.Json;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** What became of a run's records: counts, each measured where it happens, and a few examples. */
public final class Counts {
  /** Every record that was read is in exactly one of the others, apart from {@code RESULTS}. */
  public enum Counter {
    READ,
    USED,
    FILTERED,
    LATE,
    UNMATCHED,
    PENDING,
    REJECTED,
    RESULTS;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Counts the records that go into a job's own steps on their way to its first blocks. */
  public static final String INTO_STEPS = "into steps";

  /** Counts the records that come out of those steps. */
  public static final String OUT_OF_STEPS = "out of steps";

  /** Counts the records that were behind only because their input had been idle. */
  public static final String BEHIND_BY_SILENCE = "behind by silence";

  private static final OutputName JUMPS = OutputName.of("record-far-ahead");
  private static final String OUTPUT = "output:";
  private static final String STEP = "step:";
  private static final String INPUT = "input:";
  private static final String UNSEEN = "unseen:";
  private static final String NULL_KEY = "null key:";
  private static final String UNMATCHED_KEY = "unmatched-key-";
  private static final int EXAMPLES = 3;
  private static final int LONGEST_EXAMPLE = 400;

  private final Map<String, Long> counts = new TreeMap<>();
  private final Map<OutputName, List<String>> examples = new TreeMap<>();
  private long furthestBehind;

  /** The counter of an output that a job has named. */
  public static String ofOutput(OutputName name) {
    return OUTPUT + name.label();
  }

  /** A counter of a block that has a line of its own in the summary. */
  public static String ofStep(String step, Counter counter) {
    return STEP + counter.name() + ":" + step;
  }

  /** A counter of an input that a job has named. */
  public static String ofInput(String input, Counter counter) {
    return INPUT + counter.name() + ":" + input;
  }

  /** Counts the records that enter a step which may drop them without telling. */
  public static String ofUnseen(String step) {
    return UNSEEN + step;
  }

  /** The steps that may have dropped records without telling. */
  public List<String> unseen() {
    return namesAfter(UNSEEN);
  }

  public Counts add(Counter counter, long count) {
    return add(counter.name(), count);
  }

  public Counts add(String counter, long count) {
    if (count != 0) {
      counts.merge(counter, count, Long::sum);
    }
    return this;
  }

  public Counts add(Counts other) {
    other.counts.forEach(this::add);
    other.examples.forEach(
        (outputName, lines) -> lines.forEach(line -> addExample(outputName, line)));
    noteBehind(other.furthestBehind);
    return this;
  }

  void addExample(OutputName outputName, String line) {
    List<String> lines = examples.computeIfAbsent(outputName, unused -> new ArrayList<>());
    if (lines.size() < EXAMPLES) {
      lines.add(
          line.length() > LONGEST_EXAMPLE ? line.substring(0, LONGEST_EXAMPLE) + "..." : line);
    }
  }

  /** Notes a warning of a record that is far ahead. */
  public void noteJump(String warning) {
    addExample(JUMPS, warning);
  }

  public List<String> jumps() {
    return examples.getOrDefault(JUMPS, List.of());
  }

  public long behindBySilence() {
    return counts.getOrDefault(BEHIND_BY_SILENCE, 0L);
  }

  /** Notes a record whose key is a usual marker for no value. */
  public void noteNullKey(String marker) {
    add(NULL_KEY + marker, 1);
  }

  public List<String> nullKeys() {
    return namesAfter(NULL_KEY);
  }

  private List<String> namesAfter(String prefix) {
    return counts.keySet().stream()
        .filter(name -> name.startsWith(prefix))
        .map(name -> name.substring(prefix.length()))
        .toList();
  }

  /** Notes the key and time of a line of the unmatched output, as an example of its side. */
  void noteUnmatched(String line) {
    Map<String, String> fields = new HashMap<>();
    Json.members(line).forEach(member -> fields.put(member.name(), member.text()));
    String side = fields.get("side");
    if ("left".equals(side) || "right".equals(side)) {
      addExample(
          OutputName.of(UNMATCHED_KEY + side),
          "'" + fields.get("key") + "' at " + fields.get("time"));
    }
  }

  /** Examples of the keys that found no partner on the side "left" or "right". */
  public List<String> unmatchedKeys(String side) {
    return examples.getOrDefault(OutputName.of(UNMATCHED_KEY + side), List.of());
  }

  void noteBehind(long millis) {
    furthestBehind = Math.max(furthestBehind, millis);
  }

  public long get(Counter counter) {
    return counts.getOrDefault(counter.name(), 0L);
  }

  /** How many more records came out of the job's own steps than went in; negative if fewer. */
  public long madeBySteps() {
    return counts.getOrDefault(OUT_OF_STEPS, 0L) - counts.getOrDefault(INTO_STEPS, 0L);
  }

  /** The records in each output that the job has named. */
  public Map<String, Long> outputs() {
    Map<String, Long> outputs = new TreeMap<>();
    counts.forEach(
        (name, count) -> {
          if (name.startsWith(OUTPUT)) {
            outputs.put(name.substring(OUTPUT.length()), count);
          }
        });
    return outputs;
  }

  /** The counts of each block that has its own, where {@code READ} is what went in. */
  public Map<String, Counts> steps() {
    return byName(STEP);
  }

  /** The counts of each named input. */
  public Map<String, Counts> inputs() {
    return byName(INPUT);
  }

  private Map<String, Counts> byName(String prefix) {
    Map<String, Counts> steps = new TreeMap<>();
    counts.forEach(
        (name, count) -> {
          if (name.startsWith(prefix)) {
            String[] parts = name.split(":", 3);
            steps.computeIfAbsent(parts[2], unused -> new Counts()).add(parts[1], count);
          }
        });
    return steps;
  }

  public Map<OutputName, List<String>> examples() {
    return examples;
  }

  /** How far the worst late record was behind its watermark, in milliseconds. */
  public long furthestBehind() {
    return furthestBehind;
  }

  /** A count over the first line of the summary and all steps. */
  public long everywhere(Counter counter) {
    return get(counter) + steps().values().stream().mapToLong(step -> step.get(counter)).sum();
  }

  /** Records that were read and have not come out anywhere yet; none once the input has ended. */
  public long waiting() {
    return get(Counter.READ)
        + madeBySteps()
        - EnumSet.range(Counter.USED, Counter.REJECTED).stream().mapToLong(this::get).sum();
  }

  void write(ByteWriter out) {
    out.count(furthestBehind).count(counts.size());
    counts.forEach((counter, count) -> out.text(counter).count(count));
    out.count(examples.values().stream().mapToInt(List::size).sum());
    examples.forEach(
        (outputName, lines) -> lines.forEach(line -> out.text(outputName.stored()).text(line)));
  }

  static Counts read(ByteReader in) {
    Counts counts = new Counts();
    counts.furthestBehind = in.count();
    for (int left = in.size(); left > 0; left--) {
      counts.add(in.text(), in.count());
    }
    for (int left = in.size(); left > 0; left--) {
      counts.addExample(OutputName.of(in.text()), in.text());
    }
    return counts;
  }
}
