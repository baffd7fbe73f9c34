package dev.tidemark.job.builtin;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.aggregate.Aggregate;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.top.TopN;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Options that rank the keys of each window. */
final class TopOptions implements Serializable {
  @Option(
      names = "--top",
      paramLabel = "N",
      description =
          "Only the keys with the N highest values in each window, ties included, with their rank.")
  @Nullable Integer size;

  @Option(
      names = "--by",
      paramLabel = "FIELD",
      description =
          "The aggregate by which --top ranks, such as count or sum(price) (default: the first).")
  @Nullable String by;

  boolean isGiven() {
    if (size == null && by != null) {
      throw new BadInput("--by goes with --top");
    }
    return size != null;
  }

  <K> TopN<K, List<@Nullable Object>> over(List<Aggregate> aggregates) {
    int index = by == null ? 0 : indexOf(by.strip(), aggregates);
    if (aggregates.get(index).picksAValue()) {
      throw new BadInput("--top cannot rank by first or last, which need not be numbers");
    }
    return TopN.of(requireNonNull(size), values -> (BigDecimal) values.get(index));
  }

  private static int indexOf(String name, List<Aggregate> aggregates) {
    return IntStream.range(0, aggregates.size())
        .filter(
            i ->
                name.equalsIgnoreCase(aggregates.get(i).label())
                    || name.equalsIgnoreCase(aggregates.get(i).toString()))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInput(
                    "--by must name one of the aggregates ("
                        + aggregates.stream()
                            .map(Aggregate::label)
                            .collect(Collectors.joining(", "))
                        + "), but was '"
                        + name
                        + "'"));
  }
}
