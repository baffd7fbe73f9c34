package dev.tidemark.promises;

import static org.junit.Assert.assertEquals;

import dev.tidemark.cli.Commands;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.internal.engine.Engine;
import dev.tidemark.internal.sink.Counts;
import dev.tidemark.model.RandomChain;
import dev.tidemark.model.Rec;
import dev.tidemark.model.Seen;
import dev.tidemark.model.Streams;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Random chains of blocks against a model that is composed the same way. */
@RunWith(Parameterized.class)
public class ChainPromisesTest {
  /** What holds the watermark for final results stays until the input ends: a value and a timer. */
  private static final int ENTRIES_OF_A_REWIND = 2;

  @Rule public final TemporaryFolder folder = new TemporaryFolder();
  @Parameterized.Parameter public Trial.Setup setup;

  @Parameterized.Parameters(name = "{0}")
  public static List<Trial.Setup> setups() {
    return List.of(Trial.Setup.DIRECT, Trial.Setup.HEAP_BUNDLES_OF_ONE, Trial.Setup.FLINK_PER_KEY);
  }

  @Test
  public void chainsEqualTheirModel() throws Exception {
    for (int round = 0; round < PromisesTest.SEEDS; round++) {
      long seed = round * 10L + setup.ordinal();
      int partitions = (round + setup.ordinal()) % 2 == 0 ? Streams.PARTITIONS : 1;
      check(
          seed,
          RandomBlocks.stream(seed, 400, partitions),
          partitions,
          setup.runner == Engine.Runner.PORTABLE ? 2 : 4);
    }
  }

  final void check(long seed, List<Rec> records, int partitions, int chains) throws Exception {
    Random random = new Random(seed * 7919);
    ChainJob job =
        new ChainJob(
            Stream.generate(() -> RandomChain.of(random, partitions == 1)).limit(chains).toList());
    String where = "seed " + seed + " on " + setup + " with " + job.chains();
    Trial trial =
        new Trial(
            Commands.job("window --count 1" + Trial.FIELDS).with(job),
            records,
            setup,
            seed,
            folder.newFolder().toPath());

    Outcome.assertSameLines(
        where,
        job.expected(Seen.all(records)),
        trial.lines().stream()
            .filter(line -> line.startsWith("results "))
            .map(line -> Outcome.json(line.substring("results ".length())).get("line").asText())
            .toList());
    Counts counts = trial.result.counts();
    assertEquals(where, 0, counts.waiting());
    counts.steps().forEach((step, own) -> assertEquals(where + ": " + step, 0, own.waiting()));
    if (setup.runner != Engine.Runner.DIRECT) {
      long rewinds =
          job.chains().stream()
              .flatMap(chain -> chain.blocks().stream())
              .filter(Set.of(RandomChain.Block.FINAL_SUMS, RandomChain.Block.TOP)::contains)
              .count();
      // The script's own timer then waits for that watermark too.
      long probe = setup.runner == Engine.Runner.PORTABLE && rewinds > 0 ? 1 : 0;
      assertEquals(where, rewinds * ENTRIES_OF_A_REWIND + probe, (long) trial.stateEntries.get(1));
    }
  }
}
