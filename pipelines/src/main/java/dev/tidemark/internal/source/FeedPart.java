package dev.tidemark.internal.source;

import java.io.Serializable;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.util.SerializableUtils;

/** Names one part of a feed that was put into the {@link FeedOptions}. */
record FeedPart(String feed, int part) implements Serializable {
  private static final long serialVersionUID = 1;

  static FeedPart register(PipelineOptions options, Feed feed) {
    FeedOptions carrier = options.as(FeedOptions.class);
    Map<String, String> feeds = new HashMap<>(carrier.getTidemarkFeeds());
    String name = String.valueOf(feeds.size());
    feeds.put(
        name, Base64.getEncoder().encodeToString(SerializableUtils.serializeToByteArray(feed)));
    carrier.setTidemarkFeeds(feeds);
    return new FeedPart(name, 0);
  }

  Feed find(PipelineOptions options) {
    FeedOptions carrier = options.as(FeedOptions.class);
    return carrier
        .getTidemarkFeedCache()
        .computeIfAbsent(
            feed,
            name ->
                (Feed)
                    SerializableUtils.deserializeFromByteArray(
                        Base64.getDecoder().decode(carrier.getTidemarkFeeds().get(name)),
                        "an input"));
  }

  Stream<FeedPart> siblings(PipelineOptions options) {
    return IntStream.range(0, find(options).parts()).mapToObj(index -> new FeedPart(feed, index));
  }
}
