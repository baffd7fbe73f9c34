package dev.tidemark.benchmark;

import dev.tidemark.io.Event;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.window.PseudoWindow;
import java.math.BigDecimal;
import org.apache.beam.sdk.transforms.Combine.CombineFn;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** Hourly tips from a {@link PseudoWindow}, through the public API alone. */
public final class OwnBlock implements Job {
  record Tips(
      String driverId,
      Instant windowStart,
      Instant windowEnd,
      BigDecimal tips,
      long fares,
      long revision) {}

  record Sum(long cents, long fares) {
    Sum plus(long more) {
      return new Sum(cents + more, fares + 1);
    }

    Tips of(String driver, Instant end) {
      return new Tips(
          driver,
          end.minus(Duration.millis(Workload.HOUR)),
          end,
          BigDecimal.valueOf(cents, 2),
          fares,
          0);
    }
  }

  static final class SumFn extends CombineFn<Event, Sum, Sum> {
    @Override
    public Sum createAccumulator() {
      return new Sum(0, 0);
    }

    @Override
    public Sum addInput(Sum sum, Event fare) {
      return sum.plus(centsOf(fare));
    }

    @Override
    public Sum mergeAccumulators(Iterable<Sum> sums) {
      Sum all = createAccumulator();
      for (Sum sum : sums) {
        all = new Sum(all.cents() + sum.cents(), all.fares() + sum.fares());
      }
      return all;
    }

    @Override
    public Sum extractOutput(Sum sum) {
      return sum;
    }
  }

  @Override
  public void fields(Fields fields) {
    fields.key().number("v");
  }

  @Override
  public void define(JobContext job) {
    var hours = PseudoWindow.tumbling(Duration.millis(Workload.HOUR));
    var hourly = job.input().apply("Hourly", hours.aggregate(new SumFn()));
    job.results(hourly.results(), hour -> hour.value().of(hour.key(), hour.end()));
    job.sideOutputs(hourly);
  }

  static long centsOf(Event fare) {
    return fare.number().movePointRight(2).longValueExact();
  }
}
