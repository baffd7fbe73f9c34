package dev.tidemark.benchmark;

import dev.tidemark.chain.Link;
import dev.tidemark.io.Event;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.process.KeyedContext;
import dev.tidemark.process.KeyedFunction;
import dev.tidemark.process.KeyedValue;
import dev.tidemark.process.ProcessKeyed;
import dev.tidemark.process.Slot;
import dev.tidemark.window.PseudoWindow;
import org.apache.beam.sdk.transforms.Combine.CombineFn;
import org.joda.time.Duration;

/** How far each order's amount is from its customer's order before, summed by city and hour. */
public final class PriceChanges implements Job {
  private static final Slot<KeyedValue<Long>> LAST = Slot.value("last", Long.class);

  record Change(String city, long cents) {}

  static final class Compare implements KeyedFunction<String, Event, Change> {
    @Override
    public void process(Event order, KeyedContext<String, Change> context) {
      KeyedValue<Long> last = context.state(LAST);
      long cents = OwnBlock.centsOf(order);
      Long before = last.get();
      last.set(cents);
      context.output(new Change(order.text("city"), before == null ? 0 : Math.abs(cents - before)));
    }
  }

  static final class SumChanges extends CombineFn<Change, OwnBlock.Sum, OwnBlock.Sum> {
    @Override
    public OwnBlock.Sum createAccumulator() {
      return new OwnBlock.Sum(0, 0);
    }

    @Override
    public OwnBlock.Sum addInput(OwnBlock.Sum sum, Change change) {
      return sum.plus(change.cents());
    }

    @Override
    public OwnBlock.Sum mergeAccumulators(Iterable<OwnBlock.Sum> sums) {
      return new OwnBlock.SumFn().mergeAccumulators(sums);
    }

    @Override
    public OwnBlock.Sum extractOutput(OwnBlock.Sum sum) {
      return sum;
    }
  }

  @Override
  public void fields(Fields fields) {
    fields.number("amount").requireText("city").only();
  }

  @Override
  public void define(JobContext job) {
    var changes = job.input().apply("Changes", ProcessKeyed.of(new Compare()).inEventTimeOrder());
    var hourly =
        changes
            .results()
            .apply("ByCity", Link.keyBy(Change::city))
            .apply(
                "Hourly",
                PseudoWindow.tumbling(Duration.millis(Workload.HOUR)).aggregate(new SumChanges()));
    job.results(hourly.results(), hour -> hour.value().of(hour.key(), hour.end()));
    job.sideOutputs(changes);
    job.sideOutputs(hourly);
  }
}
