import dev.tidemark.call.Calls;
import dev.tidemark.io.Event;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.job.NamedInputs;
import dev.tidemark.job.Table;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.joda.time.Duration;

/** Gives each click its user's plan from a table, and a score from a slow service. */
public final class Enriched implements Job {
  record Scored(String user, String plan, long score) {}

  @Override
  public void inputs(NamedInputs inputs) {
    inputs.stream("clicks").key("user").time("at");
    inputs.table("users").key("id").requireText("plan");
  }

  @Override
  public void define(JobContext job) {
    Table users = job.table("users");
    var scoring =
        Calls.<String, Event, Long>async(Long.class, click -> askForScore(click.key()))
            .withMaxInFlight(100)
            .withTimeout(Duration.standardSeconds(2));
    var scores = job.input("clicks").apply("Score", scoring);
    job.results(
        scores.results(),
        score -> {
          Event user = users.get(score.getKey());
          return new Scored(
              score.getKey(), user == null ? "none" : user.text("plan"), score.getValue());
        });
  }

  /** Stands for a request that takes a tenth of a second. */
  private static CompletableFuture<Long> askForScore(String user) {
    return new CompletableFuture<Long>()
        .completeOnTimeout((long) user.length(), 100, TimeUnit.MILLISECONDS);
  }
}
