package dev.tidemark.cli;

import dev.tidemark.internal.console.Failures;
import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.job.ConfiguredJob;
import dev.tidemark.internal.job.DeclaredFields;
import dev.tidemark.internal.job.DeclaredInputs;
import dev.tidemark.internal.job.FileTable;
import dev.tidemark.internal.job.RightMayBeTable;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.recovery.RunFile;
import dev.tidemark.internal.run.JobRun;
import dev.tidemark.internal.run.OutputTarget;
import dev.tidemark.internal.run.RunRequest;
import dev.tidemark.internal.time.Durations;
import dev.tidemark.internal.usercode.UserJob;
import dev.tidemark.job.Job;
import dev.tidemark.job.TwoInputJob;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The command of one job: the job's own options, and those that every job has. */
@Command
final class JobCommand extends Subcommand {
  private static final String ALLOW_CHANGES = "--allow-changed-options";
  private static final String VALUE = "--value";

  /**
   * Options that may change between runs of the same state. Inputs and the output are compared by
   * other means.
   */
  private static final Set<String> OPERATIONAL =
      Set.of(
          "--output",
          "--output-format",
          "--verbose",
          "--replay",
          "--out-of-orderness",
          "--max-future",
          "--idle-timeout",
          "--input",
          "--left",
          "--right",
          ALLOW_CHANGES);

  @Mixin FieldOptions fields;
  @Mixin TimeOptions time;
  @Mixin OutputOptions output;
  @Mixin FormatOptions format;
  @Mixin KafkaOptions kafka;
  @Mixin EngineOptions engine;

  private final GuardOptions guards = new GuardOptions();
  private final TiesOption ties = new TiesOption();
  private final FollowOption follow = new FollowOption();
  private final OutputOptions.Layout layout = new OutputOptions.Layout();
  private final TableOptions tables;
  private final Job job;
  private final @Nullable UserJob user;
  private final String name;
  private final InputsOptions inputs;
  private final CommandSpec own;
  private final CommandSpec spec = CommandSpec.wrapWithoutInspection(this);
  private final OptionSpec value =
      OptionSpec.builder(VALUE)
          .paramLabel("FIELD")
          .type(String.class)
          .description("The field whose values the job works on.")
          .build();
  private final OptionSpec libraries =
      OptionSpec.builder(RunCommand.JAR)
          .paramLabel("FILE")
          .type(List.class)
          .auxiliaryTypes(String.class)
          .description("A library to add, such as one for a Kafka login; repeatable.")
          .build();
  private final OptionSpec allowChanges =
      OptionSpec.builder(ALLOW_CHANGES)
          .description("Resume although options of the job's own have changed.")
          .build();

  /**
   * @param user null for a built-in job
   */
  JobCommand(Job job, @Nullable UserJob user) {
    this.job = job;
    this.user = user;
    own = CommandSpec.forAnnotatedObjectLenient(job);
    name =
        own.name().equals(CommandSpec.DEFAULT_COMMAND_NAME) ? nameOf(job.getClass()) : own.name();
    DeclaredInputs named = DeclaredInputs.of(job);
    inputs =
        job instanceof TwoInputJob two
            ? new InputsOptions.Two(two)
            : named.streams().isEmpty()
                ? new InputsOptions.One()
                : new InputsOptions.Named(named.streams());
    spec.name(name).addMixin("job", own);
    if (user != null && own.findOption(VALUE) == null) {
      spec.addOption(value);
    }
    inputs.addTo(spec);
    tables = new TableOptions(job, named, spec);
    spec.addMixin("inputs", CommandSpec.forAnnotatedObject(inputs))
        .addMixin("common", CommandSpec.forAnnotatedObject(this));
    // A job that was written before an option existed may have taken its name.
    for (Object later : List.of(guards, ties, follow, layout)) {
      for (OptionSpec option : CommandSpec.forAnnotatedObject(later).options()) {
        if (spec.findOption(option.longestName()) == null) {
          spec.addOption(option.toBuilder().build());
        }
      }
    }
    spec.addOption(user != null ? allowChanges : libraries);
  }

  /** A lambda or an anonymous class goes by the class that it stands in. */
  private static String nameOf(Class<?> type) {
    return (type.isHidden() || type.isAnonymousClass() ? type.getNestHost() : type).getSimpleName();
  }

  CommandSpec spec() {
    return spec;
  }

  @Override
  boolean isUsersClass(String className) {
    return user != null && user.isOwnClass(className);
  }

  /** The sides that are read as streams. */
  private List<InputsOptions.Side> sides() {
    return inputs
        .sides(fields)
        .subList(0, tables.replacesRight() ? 1 : inputs.sides(fields).size());
  }

  /** Tables are looked for in the given folder before the working one. */
  ConfiguredJob configured(Path base) {
    engine.check();
    List<DeclaredFields> declared = DeclaredFields.of(job);
    List<ConfiguredJob.Side> sides = new ArrayList<>();
    for (InputsOptions.Side side : sides()) {
      NamedInput named = side.named();
      ReadOptions read = named == null ? format.read() : named.format(format);
      sides.add(
          new ConfiguredJob.Side(
              named == null ? null : named.name,
              ties.applyTo(
                  select(
                      side,
                      named == null ? declared.get(sides.size()) : named.declared,
                      time.byClock())),
              job instanceof TwoInputJob
                  ? read.with(read.conventions(), sides.isEmpty() ? "left" : "right")
                  : read));
    }
    Job chosen = job;
    Map<String, FileTable> read = tables.read(fields, format, base);
    if (job instanceof RightMayBeTable join && tables.replacesRight()) {
      InputsOptions.Side right = inputs.sides(fields).get(1);
      if (!right.addresses().isEmpty()) {
        throw new BadInput("give --right or --table, not both");
      }
      chosen = join.withTable();
      read.put(
          RightMayBeTable.TABLE,
          tables.readRight(select(right, declared.get(1), true), format.read(), base));
    }
    return new ConfiguredJob(
        chosen,
        sides,
        read,
        format.read(),
        time.mode == TimeOptions.Mode.PROCESSING,
        format::time,
        guards.errorsAllowed(),
        user == null ? libraries() : user.jars());
  }

  private Selection select(InputsOptions.Side side, DeclaredFields wanted, boolean withoutTime) {
    boolean joinWithoutKey =
        user == null
            && job instanceof TwoInputJob
            && inputs.sides(fields).stream().allMatch(each -> each.fields().key == null);
    String own = side.named() == null ? null : side.named().value();
    try {
      Selection defaults =
          wanted.defaults(
              own != null || (side.named() != null && !wanted.hasValue()) ? own : value.getValue());
      return wanted.needsKey() && !joinWithoutKey
          ? side.fields().selectKeyed(defaults, withoutTime)
          : side.fields().select(defaults, withoutTime);
    } catch (BadInput e) {
      throw side.named() == null
          ? e
          : new BadInput("for " + side.option() + ", " + e.getMessage(), e);
    }
  }

  private List<Path> libraries() {
    try {
      return UserJob.libraries(
          Objects.requireNonNullElse(libraries.getValue(), List.of()), Path.of(""));
    } catch (IOException e) {
      throw new BadInput("cannot read --jar " + Failures.firstLine(e), e);
    }
  }

  @Override
  int run(Terminal terminal) throws Exception {
    ConfiguredJob configured = configured(Path.of(""));
    List<RunRequest.Side> sides = new ArrayList<>();
    for (InputsOptions.Side side : sides()) {
      ConfiguredJob.Side read = configured.inputs().get(sides.size());
      sides.add(
          new RunRequest.Side(
              side.option(),
              side.addresses(),
              time.spec(read.selection(), read.format(), guards.maxJump),
              follow.follow));
    }
    RunRequest request =
        new RunRequest(
            name,
            configured,
            sides,
            (checkpoints, pinned) -> kafka.settings(name, format, checkpoints, pinned),
            new OutputTarget(output.choice(layout, format.zone, kafka.properties())),
            engine.engine(user != null),
            engine.recovery(meaning(), this::mayChange),
            time.bound());
    return new JobRun(request, terminal).run();
  }

  /** Whether an option says how a job is run rather than what it computes. */
  boolean isOperational(OptionSpec option) {
    return OPERATIONAL.contains(option.longestName())
        || option.equals(libraries)
        || inputs.sides(fields).stream()
            .anyMatch(side -> side.option().equals(option.longestName()))
        || (option.userObject() instanceof java.lang.reflect.Field field
            && List.of(
                    EngineOptions.class,
                    KafkaOptions.class,
                    KafkaConfigOption.class,
                    OutputOptions.Layout.class,
                    GuardOptions.class)
                .contains(field.getDeclaringClass()));
  }

  /**
   * The options that give stored state its meaning. Defaults are left out, so that a later release
   * can add options.
   */
  private Map<String, String> meaning() {
    Map<String, String> meaning = new TreeMap<>(Map.of("the job", name));
    for (OptionSpec option : spec.options()) {
      Object given = option.getValue();
      if (!isOperational(option)
          && !tables.names(option)
          && !option.originalStringValues().isEmpty()
          && given != null
          && !given.equals(option.initialValue())) {
        meaning.put(
            option.longestName(),
            given instanceof Duration duration
                ? Durations.format(duration.getMillis())
                : isUsersOption(option.longestName())
                    ? String.join(",", option.originalStringValues())
                    : given.toString());
      }
    }
    return meaning;
  }

  private boolean isUsersOption(String option) {
    return user != null && own.findOption(option) != null;
  }

  /** An option that the user has taken out of the job cannot be given again. */
  private RunFile.Change mayChange(String option) {
    if (user != null && option.startsWith("-") && spec.findOption(option) == null) {
      return RunFile.Change.ALLOWED;
    }
    if (!isUsersOption(option)) {
      return RunFile.Change.REFUSED;
    }
    return allowChanges.originalStringValues().isEmpty()
        ? RunFile.Change.ON_REQUEST
        : RunFile.Change.ALLOWED;
  }
}
