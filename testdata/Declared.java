import dev.tidemark.io.Event;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.process.KeyedContext;
import dev.tidemark.process.KeyedFunction;
import dev.tidemark.process.KeyedValue;
import dev.tidemark.process.ProcessKeyed;
import dev.tidemark.process.Slot;

/** Keeps only its declared fields, and shows each record beside the one before it. */
public final class Declared implements Job {
  record Step(String key, String before, String record) {}

  static final class Pairing implements KeyedFunction<String, Event, Step> {
    private static final Slot<KeyedValue<String>> LAST = Slot.value("last", String.class);

    @Override
    public void process(Event event, KeyedContext<String, Step> context) {
      context.output(new Step(context.key(), context.state(LAST).getOrDefault(""), event.json()));
      context.state(LAST).set(event.text("v"));
    }
  }

  @Override
  public void fields(Fields fields) {
    fields.number("v").requireNumber("t").requireText("k").only();
  }

  @Override
  public void define(JobContext job) {
    var steps = job.input().apply("Steps", ProcessKeyed.of(new Pairing()).inEventTimeOrder());
    job.results(steps.results());
    job.sideOutputs(steps);
  }
}
