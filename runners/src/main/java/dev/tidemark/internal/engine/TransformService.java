package dev.tidemark.internal.engine;

import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import org.apache.beam.sdk.expansion.service.Dependency;
import org.apache.beam.sdk.expansion.service.ExpansionServer;
import org.apache.beam.sdk.expansion.service.ExpansionService;
import org.apache.beam.sdk.expansion.service.ExpansionServiceConfig;
import org.apache.beam.sdk.expansion.service.ExpansionServiceOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.PortablePipelineOptions;
import org.apache.beam.sdk.schemas.transforms.SchemaTransformProvider;

/** Beam's expansion service for the SchemaTransforms in this jar, on one address only. */
public final class TransformService implements AutoCloseable {
  /** Where a runner is told to run the expanded transforms, by Beam's names. */
  public enum Environment {
    EMBEDDED,
    DOCKER
  }

  private final InetAddress address;
  private final ExpansionServer server;

  /**
   * Starts the service.
   *
   * @param port 0 for any free one
   */
  public TransformService(String host, int port, Environment environment) {
    ExpansionServiceOptions options = PipelineOptionsFactory.as(ExpansionServiceOptions.class);
    options.as(PortablePipelineOptions.class).setDefaultEnvironmentType(environment.name());
    if (environment == Environment.EMBEDDED) {
      options.setExpansionServiceConfig(nothingToStage());
    }
    try {
      address = InetAddress.getByName(host);
      server =
          ExpansionServer.create(new ExpansionService(options), address.getHostAddress(), port);
    } catch (IOException e) {
      Throwable reason = Objects.requireNonNullElse(e.getCause(), e);
      throw new BadInput("cannot listen on " + host + ":" + port + ": " + reason.getMessage(), e);
    }
  }

  /** The job server has this jar already; each client would otherwise fetch it and send it on. */
  private static ExpansionServiceConfig nothingToStage() {
    Map<String, List<Dependency>> files = new HashMap<>();
    ServiceLoader.load(SchemaTransformProvider.class)
        .forEach(provider -> files.put(provider.identifier(), List.of()));
    return ExpansionServiceConfig.create(List.of(), files);
  }

  public boolean isOnLoopback() {
    return address.isLoopbackAddress();
  }

  /** As HOST:PORT. */
  public String endpoint() {
    String host = address.getHostAddress();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + server.getPort();
  }

  @Override
  public void close() throws Exception {
    server.close();
  }
}
