package dev.tidemark.internal.engine;

import dev.tidemark.internal.flink.Counters;
import dev.tidemark.internal.flink.Grpc;
import dev.tidemark.internal.flink.JobServer;
import dev.tidemark.internal.flink.RemoteFailure;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.options.PortablePipelineOptions;
import org.apache.beam.sdk.options.StreamingOptions;
import org.apache.beam.sdk.runners.TransformHierarchy;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/** A job on a job server, whose steps run in this process and are driven over the Fn API. */
final class PortableExecution implements Execution {
  private static final int CONNECT_MILLIS = 10_000;

  private final PipelineResult result;
  private final @Nullable JobServer own;
  private Map<String, Long> counters = Map.of();

  private PortableExecution(PipelineResult result, @Nullable JobServer own) {
    this.result = result;
    this.own = own;
  }

  static PortableExecution start(Pipeline pipeline, Engine engine) {
    PortablePipelineOptions options = pipeline.getOptions().as(PortablePipelineOptions.class);
    Grpc.shareClassLoaderWithSteps();
    // Otherwise Flink ends no bundle by time, and a stream's records wait in it for ever.
    options.as(StreamingOptions.class).setStreaming(hasUnboundedInput(pipeline));
    String endpoint = engine.master();
    if (endpoint != null) {
      requireServerAt(endpoint);
      Grpc.quieten();
      return new PortableExecution(pipeline.run(), null);
    }
    try {
      JobServer server = Engine.jobServer(0, engine.flink());
      options.setJobEndpoint(server.endpoint());
      try {
        return new PortableExecution(pipeline.run(), server);
      } catch (RuntimeException e) {
        server.close();
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean hasUnboundedInput(Pipeline pipeline) {
    Set<PCollection.IsBounded> kinds = new HashSet<>();
    pipeline.traverseTopologically(
        new Pipeline.PipelineVisitor.Defaults() {
          @Override
          public void visitPrimitiveTransform(TransformHierarchy.Node step) {
            step.getOutputs().values().forEach(output -> kinds.add(output.isBounded()));
          }
        });
    return kinds.contains(PCollection.IsBounded.UNBOUNDED);
  }

  /** Beam would wait a minute for it. */
  private static void requireServerAt(String endpoint) {
    Matcher address = Pattern.compile("([^/]+):(\\d{1,5})").matcher(endpoint);
    if (!address.matches()) {
      throw new BadInput("--job-endpoint takes HOST:PORT, but was '" + endpoint + "'");
    }
    try (Socket socket = new Socket()) {
      socket.connect(
          new InetSocketAddress(address.group(1), Integer.parseInt(address.group(2))),
          CONNECT_MILLIS);
    } catch (IOException e) {
      throw new BadInput("cannot reach a job server at " + endpoint + ": " + e.getMessage(), e);
    }
  }

  /** Beam's own wait asks only every three seconds. */
  @Override
  public boolean await(long millis) throws ExecutionException {
    try {
      if (!result.getState().isTerminal()) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
        return false;
      }
      try (JobServer server = own) {
        PipelineResult.State state = result.waitUntilFinish();
        if (state != PipelineResult.State.DONE) {
          throw new IOException("the job server ended the job as " + state);
        }
        counters = Counters.of(result.metrics());
      }
      return true;
    } catch (IOException | RuntimeException e) {
      throw new ExecutionException(RemoteFailure.in(e));
    }
  }

  @Override
  public Map<String, Long> counters() {
    return counters;
  }

  @Override
  public void cancel() throws ExecutionException {
    try (JobServer server = own) {
      if (server == null) {
        result.cancel();
      }
    } catch (IOException e) {
      throw new ExecutionException(e);
    }
  }
}
