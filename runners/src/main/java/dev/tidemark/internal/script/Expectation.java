package dev.tidemark.internal.script;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.tidemark.internal.record.Json;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.spelling.TimeReader;
import dev.tidemark.internal.sink.OutputName;
import java.io.IOException;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** All that a script says must have come out since its previous {@code expect}. */
record Expectation(int line, String watermark, YamlNode outputs) {
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS).build();
  private static final Pattern TIME =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d{3})?Z");

  /** Refuses what is malformed whatever the job. */
  Expectation {
    outputs
        .fields()
        .values()
        .forEach(
            listed ->
                listed
                    .items()
                    .forEach(record -> record.fields().values().forEach(YamlNode::toJson)));
  }

  /**
   * Refuses an output that the job lacks, and a field that no record of its output has had. A job's
   * fields are known only from what it writes.
   */
  void checkNames(ScriptRunner.Result played) {
    outputs
        .fields(
            Stream.concat(OutputName.STANDARD.stream(), played.outputs().stream())
                .map(OutputName::label)
                .distinct()
                .toList(),
            "output")
        .forEach(
            (label, listed) -> {
              List<String> known =
                  played.stretches().stream()
                      .flatMap(
                          stretch -> stretch.getOrDefault(OutputName.of(label), List.of()).stream())
                      .flatMap(line -> Json.members(line).stream())
                      .map(Json.Member::name)
                      .distinct()
                      .toList();
              if (!known.isEmpty()) {
                listed.items().forEach(record -> record.fields(known, "field"));
              }
            });
  }

  /** Describes how the actual output differs; empty if it does not. */
  List<String> compare(Map<OutputName, List<String>> actual, TimeReader times) throws IOException {
    List<String> differences = new ArrayList<>();
    Map<OutputName, List<JsonNode>> records = new TreeMap<>();
    actual.keySet().forEach(output -> records.put(output, List.of()));
    outputs
        .fields()
        .forEach(
            (label, listed) ->
                records.put(
                    OutputName.of(label), listed.items().stream().map(YamlNode::toJson).toList()));
    for (OutputName outputName : records.keySet()) {
      List<JsonNode> expected = records.getOrDefault(outputName, List.of());
      List<String> lines = actual.getOrDefault(outputName, List.of()).stream().sorted().toList();
      List<JsonNode> found = new ArrayList<>();
      for (String text : lines) {
        found.add(JSON.readTree(text));
      }
      if (!pairUp(expected, found, times)) {
        describe(differences, "expected " + outputName.label(), expected);
        describe(differences, "actual " + outputName.label(), lines);
      }
    }
    return differences;
  }

  private static void describe(List<String> into, String title, List<?> records) {
    into.add("  " + title + ":" + (records.isEmpty() ? " nothing" : ""));
    records.forEach(record -> into.add("    " + record));
  }

  /**
   * One expected record may fit several actual ones, so taking the first fit could wrongly fail.
   */
  private static boolean pairUp(List<JsonNode> expected, List<JsonNode> found, TimeReader times) {
    int[] takenBy = new int[found.size()];
    Arrays.fill(takenBy, -1);
    BiPredicate<Integer, Integer> fits =
        (wanted, candidate) ->
            expected.get(wanted).properties().stream()
                .allMatch(
                    field ->
                        fieldFits(
                            field.getValue(), found.get(candidate).path(field.getKey()), times));
    return expected.size() == found.size()
        && IntStream.range(0, expected.size())
            .allMatch(wanted -> place(wanted, fits, takenBy, new BitSet()));
  }

  private static boolean place(
      int wanted, BiPredicate<Integer, Integer> fits, int[] takenBy, BitSet tried) {
    for (int candidate = 0; candidate < takenBy.length; candidate++) {
      if (!tried.get(candidate) && fits.test(wanted, candidate)) {
        tried.set(candidate);
        if (takenBy[candidate] < 0 || place(takenBy[candidate], fits, takenBy, tried)) {
          takenBy[candidate] = wanted;
          return true;
        }
      }
    }
    return false;
  }

  private static boolean fieldFits(JsonNode expected, JsonNode actual, TimeReader times) {
    if (!actual.isTextual() || !TIME.matcher(actual.asText()).matches()) {
      return fits(expected, actual);
    }
    try {
      return times.read(expected.asText())
          == java.time.Instant.parse(actual.asText()).toEpochMilli();
    } catch (Unreadable | DateTimeException e) {
      return fits(expected, actual);
    }
  }

  private static boolean fits(JsonNode expected, JsonNode actual) {
    if (expected.isObject()) {
      return actual.isObject()
          && expected.properties().stream()
              .allMatch(field -> fits(field.getValue(), actual.path(field.getKey())));
    }
    if (expected.isArray()) {
      return actual.isArray()
          && expected.size() == actual.size()
          && IntStream.range(0, expected.size())
              .allMatch(i -> fits(expected.get(i), actual.get(i)));
    }
    if (expected.isNumber() && actual.isNumber()) {
      return expected.decimalValue().compareTo(actual.decimalValue()) == 0;
    }
    return actual.isValueNode() && expected.asText().equals(actual.asText());
  }
}
