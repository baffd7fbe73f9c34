package dev.tidemark.cli;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.BadInput;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.job.Job;
import dev.tidemark.internal.job.Jobs;
import dev.tidemark.internal.job.Taxi;
import dev.tidemark.io.Event;
import dev.tidemark.join.AsOfJoin;
import dev.tidemark.join.IntervalJoin;
import dev.tidemark.join.OneToOneJoin;
import dev.tidemark.join.WindowJoin;
import dev.tidemark.window.PseudoWindow;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The jobs with two sides. */
final class JoinCommands {
  private static final String SAMPLE =
      " --left testdata/rides.jsonl --right testdata/fares.csv --key rideId --left-time eventTime --right-time startTime";

  private JoinCommands() {}

  abstract static class TwoInputs extends JobCommand {
    @Option(
        names = "--left",
        paramLabel = "INPUT",
        description =
            "A path, folder or glob, -, kafka://HOST:PORT/TOPIC or socket://HOST:PORT; repeatable.")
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

    @Mixin AsOfOption asOf;

    final Selection leftFields(Selection defaults) {
      return fields.with(leftKey, leftTime, leftWhere).selectKeyed(defaults, time.byClock());
    }

    final Selection rightFields(Selection defaults) {
      return fields.with(rightKey, rightTime, rightWhere).selectKeyed(defaults, time.byClock());
    }

    final OneToOneJoin<String, Event, Event> oneToOne(Duration timeout, boolean eager) {
      OneToOneJoin<String, Event, Event> join =
          OneToOneJoin.<String, Event, Event>within(timeout).completeBelow(asOf.instant(format));
      return eager ? join.eager() : join;
    }

    @Override
    List<Side> sides() {
      return List.of(
          new Side("--left", left, leftFields(FieldOptions.NO_DEFAULTS)),
          new Side("--right", right, rightFields(FieldOptions.NO_DEFAULTS)));
    }

    @Override
    List<String> resultFields() {
      return List.of("key", "left_time", "right_time", "left", "right");
    }
  }

  @Command(
      name = "join",
      description = "Pair each record with at most one of the other side.",
      footer = {"", "Example:", "  tidemark join" + SAMPLE + " --timeout 1m"})
  static final class Join extends TwoInputs {
    @Option(
        names = "--timeout",
        paramLabel = "DURATION",
        description = "How far apart partners may be; required.")
    @Nullable Duration timeout;

    @Option(
        names = "--eager",
        description = "Emit a pair at once, without waiting for the watermark.")
    boolean eager;

    @Override
    Job job() {
      if (timeout == null) {
        throw new BadInput("--timeout is needed: how far apart in event time two partners may be");
      }
      return Jobs.join(oneToOne(timeout, eager), Jobs.PAIR);
    }
  }

  @Command(
      name = "rides-and-fares",
      description = "Pair the START of each ride with its fare.",
      footer = {
        "",
        "Example:",
        "  tidemark rides-and-fares --rides testdata/rides.jsonl --fares testdata/fares.csv"
      })
  static final class RidesAndFares extends TwoInputs {
    @Option(
        names = "--rides",
        paramLabel = "INPUT",
        description = "The rides, which are the left side; repeatable.")
    List<String> rides = new ArrayList<>();

    @Option(
        names = "--fares",
        paramLabel = "INPUT",
        description = "The fares, which are the right side; repeatable.")
    List<String> fares = new ArrayList<>();

    @Option(
        names = "--timeout",
        paramLabel = "DURATION",
        description = "How far apart a ride and its fare may be (default: 2h).")
    Duration timeout = Duration.standardHours(2);

    @Option(
        names = "--eager",
        description = "Emit a pair at once, without waiting for the watermark.")
    boolean eager;

    @Override
    List<Side> sides() {
      return List.of(
          new Side(
              "--rides",
              Stream.concat(rides.stream(), left.stream()).toList(),
              leftFields(Taxi.RIDE_STARTS)),
          new Side(
              "--fares",
              Stream.concat(fares.stream(), right.stream()).toList(),
              rightFields(Taxi.FARES)));
    }

    @Override
    Job job() {
      return Jobs.join(oneToOne(timeout, eager), Jobs.RIDE_AND_FARE);
    }

    @Override
    List<String> resultFields() {
      return List.of("ride_id", "ride", "fare");
    }
  }

  @Command(
      name = "interval-join",
      description = "Make every pair with left + lower <= right <= left + upper.",
      footer = {"", "Example:", "  tidemark interval-join" + SAMPLE + " --lower -10m --upper 0s"})
  static final class Interval extends TwoInputs {
    @Option(
        names = "--lower",
        required = true,
        paramLabel = "DURATION",
        description = "The lower bound; may be negative.")
    Duration lower = Duration.ZERO;

    @Option(
        names = "--upper",
        required = true,
        paramLabel = "DURATION",
        description = "The upper bound; may be negative.")
    Duration upper = Duration.ZERO;

    @Option(names = "--lower-exclusive", description = "Leave out the lower bound itself.")
    boolean lowerExclusive;

    @Option(names = "--upper-exclusive", description = "Leave out the upper bound itself.")
    boolean upperExclusive;

    @Override
    Job job() {
      IntervalJoin<String, Event, Event> join =
          IntervalJoin.<String, Event, Event>between(lower, upper)
              .completeBelow(asOf.instant(format));
      join = lowerExclusive ? join.lowerExclusive() : join;
      return Jobs.join(upperExclusive ? join.upperExclusive() : join, Jobs.PAIR);
    }
  }

  @Command(
      name = "window-join",
      description = "Make every left-right pair within each window.",
      footer = {"", "Example:", "  tidemark window-join" + SAMPLE + " --size 1h"})
  static final class Windowed extends TwoInputs {
    @Mixin WindowOptions window;

    @Option(
        names = "--gap",
        paramLabel = "DURATION",
        description = "Sessions of records at most this far apart, in place of --size.")
    @Nullable Duration gap;

    @Override
    Job job() {
      if ((window.size == null) == (gap == null)) {
        throw new BadInput("give one of --size and --gap");
      }
      PseudoWindow<Object> shape =
          window.size != null
              ? window.fixed(window.size, format.zone)
              : window.session(requireNonNull(gap));
      return Jobs.join(
          WindowJoin.<String, Event, Event>in(shape).completeBelow(asOf.instant(format)),
          Jobs.PAIR);
    }
  }

  @Command(
      name = "asof-join",
      description = "Pair each left record with the latest right record at or before it.",
      footer = {"", "Example:", "  tidemark asof-join" + SAMPLE + " --ttl 1h"})
  static final class AsOf extends TwoInputs {
    @Option(
        names = "--ttl",
        paramLabel = "DURATION",
        description = "How long a right record stays valid (default: until replaced).")
    @Nullable Duration timeToLive;

    @Override
    Job job() {
      AsOfJoin<String, Event, Event> join =
          AsOfJoin.<String, Event, Event>latest().completeBelow(asOf.instant(format));
      return Jobs.join(timeToLive == null ? join : join.withTimeToLive(timeToLive), Jobs.PAIR);
    }
  }
}
