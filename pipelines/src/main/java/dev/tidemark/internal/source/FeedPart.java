package dev.tidemark.internal.source;

import java.io.Serializable;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.util.SerializableUtils;

/** Names one part of one feed of a union that was put into the {@link FeedOptions}. */
record FeedPart(String union, int feed, int part) implements Serializable {
  private static final long serialVersionUID = 1;

  static FeedPart register(PipelineOptions options, List<Feed> feeds) {
    FeedOptions carrier = options.as(FeedOptions.class);
    Map<String, String> unions = new HashMap<>(carrier.getTidemarkFeeds());
    String name = String.valueOf(unions.size());
    unions.put(
        name,
        Base64.getEncoder()
            .encodeToString(SerializableUtils.serializeToByteArray(feeds.toArray(Feed[]::new))));
    carrier.setTidemarkFeeds(unions);
    return new FeedPart(name, 0, 0);
  }

  Feed find(PipelineOptions options) {
    return feeds(options)[feed];
  }

  /** Every part of the union. */
  Stream<FeedPart> siblings(PipelineOptions options) {
    Feed[] feeds = feeds(options);
    return IntStream.range(0, feeds.length)
        .boxed()
        .flatMap(
            each ->
                IntStream.range(0, feeds[each].parts())
                    .mapToObj(index -> new FeedPart(union, each, index)));
  }

  private Feed[] feeds(PipelineOptions options) {
    FeedOptions carrier = options.as(FeedOptions.class);
    return carrier
        .getTidemarkFeedCache()
        .computeIfAbsent(
            union,
            name ->
                (Feed[])
                    SerializableUtils.deserializeFromByteArray(
                        Base64.getDecoder().decode(carrier.getTidemarkFeeds().get(name)),
                        "the inputs"));
  }
}
