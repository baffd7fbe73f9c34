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

/** Names one part of one feed of a union that was put into the {@link InputOptions}. */
record FeedPart(String union, int feed, int part) implements Serializable {
  private static final long serialVersionUID = 1;

  static FeedPart register(PipelineOptions options, List<Input> inputs) {
    InputOptions carrier = options.as(InputOptions.class);
    Map<String, String> unions = new HashMap<>(carrier.getTidemarkInputs());
    String name = String.valueOf(unions.size());
    unions.put(
        name,
        Base64.getEncoder()
            .encodeToString(SerializableUtils.serializeToByteArray(inputs.toArray(Input[]::new))));
    carrier.setTidemarkInputs(unions);
    return new FeedPart(name, 0, 0);
  }

  /** Such as 2.1, for the first input of the second side. */
  String label() {
    return (Integer.parseInt(union) + 1) + "." + (feed + 1);
  }

  Input find(PipelineOptions options) {
    return inputs(options)[feed];
  }

  /** Every part of the union. */
  Stream<FeedPart> siblings(PipelineOptions options) {
    Input[] inputs = inputs(options);
    return IntStream.range(0, inputs.length)
        .boxed()
        .flatMap(each -> inputs[each].splits().mapToObj(index -> new FeedPart(union, each, index)));
  }

  private Input[] inputs(PipelineOptions options) {
    InputOptions carrier = options.as(InputOptions.class);
    return carrier
        .getTidemarkInputCache()
        .computeIfAbsent(
            union,
            name ->
                (Input[])
                    SerializableUtils.deserializeFromByteArray(
                        Base64.getDecoder().decode(carrier.getTidemarkInputs().get(name)),
                        "the inputs"));
  }
}
