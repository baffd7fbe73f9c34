package dev.tidemark.internal.block;

import dev.tidemark.options.ErrorOptions;
import dev.tidemark.time.FailedCall;
import java.io.Serializable;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.beam.sdk.options.PipelineOptions;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** Turns the exceptions of a user's code into {@link FailedCall}s, up to a limit for the job. */
public record Rejects(BlockPlan.Name step, long most) implements Serializable {
  public static final Role.Tag<FailedCall> TAG = Role.FAILED_CALLS.of("");

  // The steps of a job have no other way to share a count.
  private static final Map<String, AtomicLong> BY_JOB = new ConcurrentHashMap<>();

  /** Null where exceptions are to fail the job. */
  public static @Nullable Rejects ifWanted(
      BlockPlan.Name step, PipelineOptions options, boolean always) {
    ErrorOptions chosen = options.as(ErrorOptions.class);
    return always || chosen.getTidemarkOnError() == ErrorOptions.OnError.REJECT
        ? new Rejects(step, chosen.getTidemarkMaxErrors())
        : null;
  }

  /** Throws instead if there have been too many, or if the job is being cancelled. */
  public FailedCall of(
      RuntimeException thrown, @Nullable Object key, long time, String unit, @Nullable Object raw) {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof InterruptedException || Thread.currentThread().isInterrupted()) {
        throw thrown;
      }
    }
    if (BY_JOB.computeIfAbsent(step.job(), job -> new AtomicLong()).incrementAndGet() > most) {
      IllegalStateException tooMany =
          new IllegalStateException(
              "more than "
                  + most
                  + " calls have failed, which is all that --max-errors allows; the last with "
                  + thrown);
      tooMany.setStackTrace(thrown.getStackTrace());
      throw tooMany;
    }
    return new FailedCall(
        step.text(), textOf(key), Instant.ofEpochMilli(time), unit, thrown.toString(), textOf(raw));
  }

  /** What a class without a text of its own would print differs from run to run. */
  public static String textOf(@Nullable Object value) {
    if (value instanceof byte[] bytes) {
      return "base64:" + Base64.getEncoder().encodeToString(bytes);
    }
    String text = value == null ? "" : value.toString();
    return value != null && text.startsWith(value.getClass().getName() + "@")
        ? value.getClass().getName()
        : text;
  }
}
