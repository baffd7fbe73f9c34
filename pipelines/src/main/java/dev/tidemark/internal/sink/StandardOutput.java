package dev.tidemark.internal.sink;

/** Results go to the {@link OutputListener} of the job. */
public final class StandardOutput implements Output {
  @Override
  public String identity() {
    return "standard output";
  }

  @Override
  public Destination claim(Run run) {
    return new Destination.Printed(run.job());
  }

  /** The listener hears every chunk anyway. */
  @Override
  public Direct direct() {
    return (chunks, writers, finite) -> {};
  }
}
