package dev.tidemark.internal.kafka;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.sink.OutputName;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Creates the topics of a job's outputs, and finds out how they are set up. */
final class OutputTopics {
  private static final int DEFAULT_LIMIT = 1_048_588;
  private static final long RETRY_NANOS = 50_000_000;

  /** What matters to a writer among a topic's settings. */
  record Settings(int maxMessageBytes, boolean recompressed, boolean compacted) {
    /** Kafka's defaults, for a client that may not see the settings. */
    static final Settings ASSUMED = new Settings(DEFAULT_LIMIT, false, false);

    static Settings of(Config config) {
      return new Settings(
          Integer.parseInt(value(config, "max.message.bytes", String.valueOf(DEFAULT_LIMIT))),
          !value(config, "compression.type", "producer").equals("producer"),
          value(config, "cleanup.policy", "delete").contains("compact"));
    }

    private static String value(Config config, String name, String otherwise) {
      ConfigEntry entry = config.get(name);
      return entry == null || entry.value() == null ? otherwise : entry.value();
    }
  }

  private OutputTopics() {}

  /** Creates those that are missing, with the broker's defaults, and counts their partitions. */
  static Map<OutputName, Integer> ensure(Topic topic, Collection<OutputName> outputs) {
    try (Admin admin = topic.admin()) {
      Set<String> existing = TopicAdmin.await(admin.listTopics().names());
      for (String name :
          outputs.stream().map(topic::nameFor).filter(name -> !existing.contains(name)).toList()) {
        create(admin, topic, name);
      }
      Map<OutputName, Integer> partitions = new TreeMap<>();
      for (OutputName output : outputs) {
        String name = topic.nameFor(output);
        partitions.put(
            output,
            onceKnown(() -> TopicAdmin.await(TopicAdmin.describe(admin, name)))
                .partitions()
                .size());
      }
      return partitions;
    } catch (KafkaException e) {
      throw topic.unreachable(e);
    }
  }

  private static void create(Admin admin, Topic topic, String name) {
    try {
      NewTopic wanted = new NewTopic(name, Optional.empty(), Optional.empty());
      try {
        TopicAdmin.await(
            admin
                .createTopics(
                    List.of(wanted.configs(Map.of("max.message.bytes", Topic.LARGEST_MESSAGE))))
                .all());
      } catch (PolicyViolationException
          | InvalidConfigurationException
          | InvalidRequestException e) {
        // A hosted broker may cap the size. What exceeds its default is then written in pieces.
        TopicAdmin.await(admin.createTopics(List.of(wanted.configs(Map.of()))).all());
      }
    } catch (TopicExistsException e) {
      // Somebody else has just created it.
    } catch (KafkaException e) {
      throw new BadInput(
          "cannot create the topic " + name + " at " + topic.servers() + ": " + topic.reason(e), e);
    }
  }

  static Map<OutputName, Settings> settings(Topic topic, Collection<OutputName> outputs) {
    Map<OutputName, Settings> settings = new TreeMap<>();
    try (Admin admin = topic.admin()) {
      for (OutputName output : outputs) {
        List<ConfigResource> resource =
            List.of(new ConfigResource(ConfigResource.Type.TOPIC, topic.nameFor(output)));
        try {
          settings.put(
              output,
              Settings.of(
                  onceKnown(() -> TopicAdmin.await(admin.describeConfigs(resource).all()))
                      .values()
                      .iterator()
                      .next()));
        } catch (AuthorizationException e) {
          settings.put(output, Settings.ASSUMED);
        }
      }
    } catch (KafkaException e) {
      throw topic.unreachable(e);
    }
    return settings;
  }

  /** A new topic takes a moment to reach every broker. */
  private static <T> T onceKnown(Supplier<T> question) {
    long deadline = System.nanoTime() + Topic.PATIENCE.toNanos();
    while (true) {
      try {
        return question.get();
      } catch (UnknownTopicOrPartitionException e) {
        if (System.nanoTime() - deadline > 0) {
          throw e;
        }
        LockSupport.parkNanos(RETRY_NANOS);
      }
    }
  }
}
