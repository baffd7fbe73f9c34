package dev.tidemark.benchmark;

import static java.util.Objects.requireNonNull;

import dev.tidemark.benchmark.OwnBlock.Sum;
import dev.tidemark.benchmark.OwnBlock.Tips;
import dev.tidemark.io.Event;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.process.KeyedContext;
import dev.tidemark.process.KeyedFunction;
import dev.tidemark.process.KeyedMap;
import dev.tidemark.process.ProcessKeyed;
import dev.tidemark.process.Slot;
import java.io.Serializable;
import java.util.function.ToLongFunction;
import org.joda.time.Duration;
import org.joda.time.Instant;
import picocli.CommandLine.Option;

/** Hourly tips from a process function with a map slot and a timer. */
public final class OwnFunction implements Job {
  private static final Slot<KeyedMap<Long, Sum>> SUMS = Slot.map("sums", Long.class, Sum.class);

  @Option(names = "--ordered")
  boolean ordered;

  static final class SumByHour implements KeyedFunction<String, Event, Tips> {
    /** Reads a record's amount. */
    interface Cents extends ToLongFunction<Event>, Serializable {}

    private final Cents cents;

    SumByHour(Cents cents) {
      this.cents = cents;
    }

    @Override
    public void process(Event fare, KeyedContext<String, Tips> context) {
      long lastOfHour =
          (Math.floorDiv(fare.time().getMillis(), Workload.HOUR) + 1) * Workload.HOUR - 1;
      KeyedMap<Long, Sum> sums = context.state(SUMS);
      Sum sum = sums.get(lastOfHour);
      if (sum == null) {
        sum = new Sum(0, 0);
        context.timers().registerEventTimer(Instant.ofEpochMilli(lastOfHour));
      }
      sums.put(lastOfHour, sum.plus(cents.applyAsLong(fare)));
    }

    @Override
    public void onEventTimer(Instant lastOfHour, KeyedContext<String, Tips> context) {
      KeyedMap<Long, Sum> sums = context.state(SUMS);
      context.output(
          requireNonNull(sums.get(lastOfHour.getMillis()))
              .of(context.key(), lastOfHour.plus(Duration.millis(1))));
      sums.remove(lastOfHour.getMillis());
    }
  }

  @Override
  public void fields(Fields fields) {
    fields.key().number("v");
  }

  @Override
  public void define(JobContext job) {
    var function = ProcessKeyed.of(new SumByHour(OwnBlock::centsOf));
    var tips = job.input().apply("Tips", ordered ? function.inEventTimeOrder() : function);
    job.results(tips.results());
    job.sideOutputs(tips);
  }
}
