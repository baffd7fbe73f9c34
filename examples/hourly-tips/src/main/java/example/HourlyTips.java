package example;

import dev.tidemark.window.PseudoWindow;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TimestampedValue;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** Sums tips, in cents, per driver and hour. */
public final class HourlyTips {
  private HourlyTips() {}

  public static void main(String[] arguments) {
    Pipeline pipeline = Pipeline.create();
    PCollection<KV<String, Long>> tipsByDriver =
        pipeline.apply(
            Create.timestamped(
                TimestampedValue.of(KV.of("driver-1", 250L), Instant.parse("2013-01-01T10:05:00Z")),
                TimestampedValue.of(
                    KV.of("driver-1", 100L), Instant.parse("2013-01-01T10:55:00Z"))));

    PseudoWindow.Result<String, Long, Long> hourly =
        tipsByDriver.apply(
            "HourlyTips",
            PseudoWindow.tumbling(Duration.standardHours(1))
                .withAllowedLateness(Duration.standardMinutes(5))
                .aggregate(Sum.ofLongs()));
    hourly.results().apply("Results", ParDo.of(new Print()));
    hourly.late().apply("Late", ParDo.of(new Print()));

    pipeline.run().waitUntilFinish();
  }

  static final class Print extends DoFn<Object, Void> {
    @ProcessElement
    public void process(ProcessContext context) {
      System.out.println(context.element());
    }
  }
}
