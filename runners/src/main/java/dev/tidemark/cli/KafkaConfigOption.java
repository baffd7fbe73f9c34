package dev.tidemark.cli;

import dev.tidemark.internal.console.Failures;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that names a file of Kafka client settings. */
final class KafkaConfigOption {
  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "A properties file with client settings, such as those for security.")
  @Nullable Path file;

  Map<String, String> properties() {
    Properties properties = new Properties();
    if (file != null) {
      try (java.io.Reader reader = Files.newBufferedReader(file)) {
        properties.load(reader);
      } catch (IOException e) {
        throw new BadInput("cannot read --kafka-config " + Failures.firstLine(e), e);
      }
    }
    return properties.stringPropertyNames().stream()
        .collect(Collectors.toMap(name -> name, properties::getProperty));
  }
}
