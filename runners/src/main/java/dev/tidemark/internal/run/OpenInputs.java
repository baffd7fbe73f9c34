package dev.tidemark.internal.run;

import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.follow.FollowedInput;
import dev.tidemark.internal.input.Inputs;
import dev.tidemark.internal.kafka.KafkaSettings;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.recovery.Locations;
import dev.tidemark.internal.recovery.StateDir;
import dev.tidemark.internal.source.FileInput;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.InputRecords;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.jspecify.annotations.Nullable;

/** The inputs of a run, opened: for each side of the job, those of its union. */
final class OpenInputs {
  private final RunRequest request;
  private final List<List<Input>> sides = new ArrayList<>();

  OpenInputs(RunRequest request, @Nullable StateDir state, Terminal terminal) {
    this.request = request;
    Map<String, Long> pinned = state == null ? new HashMap<>() : state.pinned();
    KafkaSettings kafka = request.kafka().settings(state != null, pinned);
    for (RunRequest.Side side : request.sides()) {
      List<Input> union = new ArrayList<>();
      for (String address : side.addresses()) {
        if ((request.engine().isRemote() || state != null) && Inputs.isPipe(address)) {
          throw new BadInput(
              "standard input, pipes and sockets can be read only once and only here, so not with --state-dir or on a cluster");
        }
        String name = side.option() + " " + (union.size() + 1);
        union.add(
            Inputs.open(
                address,
                side.spec(),
                kafka.forInput(name),
                terminal.in(),
                (files, spec) ->
                    side.follow()
                        ? new FollowedInput(
                            Locations.finder(files),
                            spec,
                            ManagementFactory.getRuntimeMXBean().getStartTime(),
                            pinned,
                            name + " followed since")
                        : new FileInput(Locations.finder(files).find(), spec)));
      }
      sides.add(union);
    }
    request
        .job()
        .tables()
        .forEach(
            (name, table) -> {
              Long before = pinned.put("--" + name + " checksum", table.checksum());
              if (before != null && before != table.checksum()) {
                terminal.say(
                    "note: --"
                        + name
                        + " has changed since the last start; its new rows hold from the checkpoint on");
              }
            });
    all().flatMap(input -> input.notes().stream()).forEach(note -> terminal.say("note: " + note));
  }

  private Stream<Input> all() {
    return sides.stream().flatMap(List::stream);
  }

  boolean areFinite() {
    return all().allMatch(Input::isFinite);
  }

  boolean areWhole() {
    return all().allMatch(Input::isWhole);
  }

  /** What must be the same for saved positions to fit, by the option of each side. */
  Map<String, String> identities() {
    Map<String, String> identities = new TreeMap<>();
    for (int side = 0; side < sides.size(); side++) {
      identities.put(
          request.sides().get(side).option(),
          sides.get(side).stream().map(Input::identity).collect(Collectors.joining(" and ")));
    }
    return identities;
  }

  /** Refuses an input whose content is not what the run has first seen. */
  void requireUnchanged(Map<String, Long> pinned) throws IOException {
    for (int side = 0; side < sides.size(); side++) {
      RunRequest.Side given = request.sides().get(side);
      for (int i = 0; i < sides.get(side).size(); i++) {
        OptionalLong now = sides.get(side).get(i).checksum();
        String name = given.option() + " " + (i + 1) + " checksum";
        if (now.isPresent()
            && pinned.computeIfAbsent(name, unused -> now.getAsLong()) != now.getAsLong()) {
          throw new BadInput(
              "cannot resume: "
                  + given.addresses().get(i)
                  + " has been edited since this run began; put it back as it was, or start afresh with a new --state-dir");
        }
      }
    }
  }

  /**
   * @param bounded whether they are all read whole, and no checkpoint is needed
   */
  List<InputRecords> read(Pipeline pipeline, boolean bounded) {
    List<InputRecords> records = new ArrayList<>();
    for (List<Input> union : sides) {
      records.add(
          InputRecords.read(pipeline, request.job().sideName(records.size()), union, bounded));
    }
    return records;
  }
}
