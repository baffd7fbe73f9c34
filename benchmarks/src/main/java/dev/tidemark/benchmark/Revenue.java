package dev.tidemark.benchmark;

import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.process.ProcessKeyed;

/** Each customer's revenue by the hour, from a function that reads two fields of an order. */
public final class Revenue implements Job {
  @Override
  public void fields(Fields fields) {
    fields.requireNumber("amount").requireNumber("quantity").only();
  }

  @Override
  public void define(JobContext job) {
    var function =
        new OwnFunction.SumByHour(
            order ->
                order.number("amount").movePointRight(2).longValueExact()
                    * order.integer("quantity"));
    var hourly = job.input().apply("Revenue", ProcessKeyed.of(function));
    job.results(hourly.results());
    job.sideOutputs(hourly);
  }
}
