import dev.tidemark.io.Event;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.window.PseudoWindow;
import org.apache.beam.sdk.transforms.Combine;
import org.joda.time.Duration;

/** Hashes the lines of each key, with an accumulator that grows large for one of them. */
public final class Transcripts implements Job {
  static final class Transcribe extends Combine.CombineFn<Event, String, Integer> {
    @Override
    public String createAccumulator() {
      return "";
    }

    @Override
    public String addInput(String lines, Event event) {
      return lines + event.json().repeat(event.key().equals("k0") ? 40 : 1) + "\n";
    }

    @Override
    public String mergeAccumulators(Iterable<String> all) {
      return String.join("", all);
    }

    @Override
    public Integer extractOutput(String lines) {
      return lines.lines().mapToInt(String::hashCode).sum();
    }
  }

  @Override
  public void define(JobContext job) {
    var hashes =
        job.input()
            .apply(
                "Hash",
                PseudoWindow.tumbling(Duration.standardMinutes(10)).aggregate(new Transcribe()));
    job.results(hashes.results());
    job.sideOutputs(hashes);
  }
}
