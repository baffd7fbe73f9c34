package dev.tidemark.window;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderRegistry;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.transforms.Combine;

/** Counts distinct words, and keeps them in the order in which they first came. */
final class DistinctWords extends Combine.CombineFn<String, Set<String>, Integer> {
  /** How many words have been encoded as part of an accumulator. */
  static final AtomicLong ENCODED = new AtomicLong();

  static final Coder<Set<String>> CODER = new CountingCoder();

  private static final class CountingCoder extends AtomicCoder<Set<String>> {
    private static final Coder<List<String>> LIST = ListCoder.of(StringUtf8Coder.of());

    @Override
    public void encode(Set<String> words, OutputStream out) throws IOException {
      ENCODED.addAndGet(words.size());
      LIST.encode(List.copyOf(words), out);
    }

    @Override
    public Set<String> decode(InputStream in) throws IOException {
      return new LinkedHashSet<>(LIST.decode(in));
    }
  }

  /** About sixteen of these make a large accumulator. */
  static String word(int number) {
    return number + "x".repeat(500);
  }

  @Override
  public Set<String> createAccumulator() {
    return new LinkedHashSet<>();
  }

  @Override
  public Set<String> addInput(Set<String> words, String word) {
    words.add(word);
    return words;
  }

  @Override
  public Set<String> mergeAccumulators(Iterable<Set<String>> all) {
    Set<String> merged = createAccumulator();
    all.forEach(merged::addAll);
    return merged;
  }

  @Override
  public Integer extractOutput(Set<String> words) {
    return words.size();
  }

  @Override
  public Coder<Set<String>> getAccumulatorCoder(CoderRegistry registry, Coder<String> words) {
    return CODER;
  }
}
