package dev.tidemark.internal.source;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.DefaultValueFactory;
import org.apache.beam.sdk.options.Hidden;
import org.apache.beam.sdk.options.PipelineOptions;

/**
 * Carries feeds to the workers. Flink copies a source object into every checkpoint, so a source
 * holds only a name: paths, passwords and our own classes stay out, and a resumed job uses today's
 * settings.
 */
public interface FeedOptions extends PipelineOptions {
  /** A map, because Flink's dashboard shows the text of any simple option. */
  @Hidden
  @Default.InstanceFactory(EmptyMap.class)
  Map<String, String> getTidemarkFeeds();

  void setTidemarkFeeds(Map<String, String> feeds);

  @Hidden
  @JsonIgnore
  @Default.InstanceFactory(EmptyMap.class)
  Map<String, Feed[]> getTidemarkFeedCache();

  void setTidemarkFeedCache(Map<String, Feed[]> feeds);

  final class EmptyMap implements DefaultValueFactory<Map<String, ?>> {
    @Override
    public Map<String, ?> create(PipelineOptions options) {
      return new ConcurrentHashMap<>();
    }
  }
}
