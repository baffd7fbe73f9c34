package dev.tidemark.cli;

import dev.tidemark.internal.job.DeclaredFields;
import dev.tidemark.job.TwoInputJob;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** Options that name the inputs of a job. */
interface InputsOptions {
  String ADDRESS =
      "A path, folder or glob, -, kafka://HOST:PORT/TOPIC or socket://HOST:PORT; repeatable.";

  /** One side of the job: the option that names its inputs, those inputs, and its field options. */
  record Side(
      String option, List<String> addresses, FieldOptions fields, @Nullable NamedInput named) {
    Side(String option, List<String> addresses, FieldOptions fields) {
      this(option, addresses, fields, null);
    }
  }

  List<Side> sides(FieldOptions common);

  /** The options that have no annotated field. */
  default void addTo(CommandSpec command) {}

  /** For a job that has named its inputs. */
  @Command
  final class Named implements InputsOptions {
    private final List<NamedInput> inputs = new ArrayList<>();

    Named(Map<String, DeclaredFields> declared) {
      declared.forEach((name, fields) -> inputs.add(new NamedInput(name, fields, false)));
    }

    @Override
    public void addTo(CommandSpec command) {
      inputs.forEach(input -> input.addTo(command));
    }

    @Override
    public List<Side> sides(FieldOptions common) {
      return inputs.stream()
          .map(
              input ->
                  new Side(
                      input.option(),
                      input.addresses(),
                      common.with(input.fields().key, input.fields().time, input.fields().where),
                      input))
          .toList();
    }
  }

  /** For a job with one input. */
  final class One implements InputsOptions {
    @Option(names = "--input", paramLabel = "INPUT", description = ADDRESS)
    List<String> inputs = new ArrayList<>();

    @Override
    public List<Side> sides(FieldOptions common) {
      return List.of(new Side("--input", inputs, common));
    }
  }

  /** For a job with two, which may have names of its own for them. */
  final class Two implements InputsOptions {
    private final List<String> names;
    private final Map<String, OptionSpec> ownNames = new LinkedHashMap<>();

    @Option(names = "--left", paramLabel = "INPUT", description = ADDRESS)
    List<String> left = new ArrayList<>();

    @Option(
        names = "--right",
        paramLabel = "INPUT",
        description = "The other side, in the same way.")
    List<String> right = new ArrayList<>();

    @Option(names = "--left-key", paramLabel = "FIELD", description = "--key for the left side.")
    @Nullable String leftKey;

    @Option(names = "--right-key", paramLabel = "FIELD", description = "--key for the right side.")
    @Nullable String rightKey;

    @Option(names = "--left-time", paramLabel = "FIELD", description = "--time for the left side.")
    @Nullable String leftTime;

    @Option(
        names = "--right-time",
        paramLabel = "FIELD",
        description = "--time for the right side.")
    @Nullable String rightTime;

    @Option(
        names = "--left-where",
        paramLabel = "FIELD=VALUE",
        description = "--where for the left side.")
    List<String> leftWhere = new ArrayList<>();

    @Option(
        names = "--right-where",
        paramLabel = "FIELD=VALUE",
        description = "--where for the right side.")
    List<String> rightWhere = new ArrayList<>();

    Two(TwoInputJob job) {
      names = List.of("--" + job.leftName(), "--" + job.rightName());
      alias(names.get(0), "left");
      alias(names.get(1), "right");
    }

    private void alias(String name, String side) {
      if (!name.equals("--" + side)) {
        ownNames.put(
            name,
            OptionSpec.builder(name)
                .paramLabel("INPUT")
                .type(List.class)
                .auxiliaryTypes(String.class)
                .description(
                    "The " + name.substring(2) + ", which are the " + side + " side; repeatable.")
                .build());
      }
    }

    @Override
    public void addTo(CommandSpec command) {
      ownNames.values().forEach(command::addOption);
    }

    @Override
    public List<Side> sides(FieldOptions common) {
      return List.of(
          side(names.get(0), left, common.with(leftKey, leftTime, leftWhere)),
          side(names.get(1), right, common.with(rightKey, rightTime, rightWhere)));
    }

    private Side side(String name, List<String> addresses, FieldOptions fields) {
      Stream<String> aliased =
          Stream.ofNullable(ownNames.get(name))
              .flatMap(option -> option.originalStringValues().stream());
      return new Side(name, Stream.concat(aliased, addresses.stream()).toList(), fields);
    }
  }
}
