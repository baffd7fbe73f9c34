package dev.tidemark.stored;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.tidemark.fixtures.Broker;
import dev.tidemark.fixtures.Child;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.internal.files.Durable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/**
 * Savepoints that earlier releases took must resume and finish with the right answer. Each was
 * taken after the first half of a fixed stream. To add one for a new job or format, list it here;
 * see {@link Saved#release}.
 */
@RunWith(Parameterized.class)
public abstract class JobSavepoints {
  private static final int RECORDS = 120;
  private static final String SLIDING =
      "hourly-tips --value v --size 30s --slide 3s --allowed-lateness 5s";
  private static final String CHAIN =
      "run " + Outcome.ROOT.resolve("testdata/Chained.java") + " --on-error reject --max-jump 5s";
  private static final String DECLARED = "run " + Outcome.ROOT.resolve("testdata/Declared.java");
  private static final String SMALL_AGGREGATES =
      " --value v --aggregate count,sum,min,max,mean,first(k),last(v)";
  private static final String GROWING_AGGREGATES =
      " --value v --aggregate count,distinct,median,p90(t),distinct(isStart)";

  /** One of each format, and those that alone have some class or kind of record. */
  private static final Set<String> QUICK =
      Set.of(
          "1/join",
          "2/top-tips",
          "3/per-key-tips",
          "4/own-function-on-rows",
          "4/growing-aggregates",
          "4/per-key-aggregates",
          "5/chain",
          "6/declared-on-rows");

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Parameterized.Parameter(0)
  public String name;

  @Parameterized.Parameter(1)
  public String job;

  abstract Broker broker();

  static List<Object[]> savepoints(boolean quick) {
    return Stream.of(all()).filter(each -> QUICK.contains((String) each[0]) == quick).toList();
  }

  /** The name of each savepoint, and its job. */
  static Object[][] all() {
    return new Object[][] {
      {"1/hourly-tips", "hourly-tips --value v --size 10s --allowed-lateness 5s"},
      {"1/top-tips", "hourly-tips --value v --size 10s --top"},
      {"1/timeout-count", "timeout-count --timeout 4s --cumulative --ttl 1m"},
      {"1/join", "join --timeout 5s"},
      {"1/rides-and-fares", "rides-and-fares --timeout 5s"},
      {"1/long-rides", "long-rides --limit 5s --retain 20s"},
      {"1/session-window", "window --gap 4s --value v --aggregate count,sum,min,distinct"},
      {"1/count-window", "window --count 4 --slide 2"},
      {"1/interval-join", "interval-join --lower -3s --upper 3s"},
      {"1/window-join", "window-join --size 10s --allowed-lateness 5s"},
      {"1/session-join", "window-join --gap 4s"},
      {"1/asof-join", "asof-join --ttl 9s"},
      {"2/join", "join --timeout 5s"},
      {"2/long-rides", "long-rides --limit 5s --retain 20s"},
      {"2/top-tips", "hourly-tips --value v --size 10s --top"},
      {"2/sliding-window", SLIDING},
      {"3/sliding-window", SLIDING},
      {"3/aggregates", "window --size 20s --empty-windows --aggregate first(v),median(v)"},
      {"3/dedupe", "dedupe --within 9s"},
      {"3/own-function", "run " + Outcome.ROOT.resolve("testdata/Digests.java")},
      {"3/hourly-tips", "hourly-tips --value v --size 10s --allowed-lateness 5s"},
      {"3/join", "join --timeout 5s"},
      {"3/per-key-tips", "hourly-tips --value v --size 2s"},
      {"3/per-key-count", "timeout-count --timeout 4s --cumulative --ttl 1m"},
      {"3/per-key-join", "join --timeout 5m"},
      {"3/per-key-interval-join", "interval-join --lower -3s --upper 3s"},
      {
        "4/own-function-on-rows",
        "run " + Outcome.ROOT.resolve("testdata/Digests.java") + " --columns k,t,v"
      },
      {"4/per-key-large-accumulator", "run " + Outcome.ROOT.resolve("testdata/Transcripts.java")},
      {"4/growing-aggregates", "window --size 30s --slide 5s" + GROWING_AGGREGATES},
      {"4/calendar", "window --size 1w --zone Asia/Tokyo --offset 1h" + SMALL_AGGREGATES},
      {"4/sliding-count", "window --count 16 --slide 1 --ttl 1m" + SMALL_AGGREGATES},
      {"4/per-key-aggregates", "window --size 20s --strict-lateness" + SMALL_AGGREGATES},
      {"4/per-key-growing-aggregates", "window --gap 9s" + GROWING_AGGREGATES},
      {"4/per-key-top-tips", "hourly-tips --value v --size 10s --allowed-lateness 5s --top"},
      {"4/per-key-dedupe", "dedupe --within 9s"},
      {"4/per-key-rides-and-fares", "rides-and-fares --timeout 5s"},
      {"4/per-key-long-rides", "long-rides --limit 5s --retain 20s"},
      {"4/per-key-window-join", "window-join --size 10s --allowed-lateness 5s"},
      {"4/per-key-asof-join", "asof-join --ttl 9s"},
      {"5/chain", CHAIN},
      {"5/per-key-chain", CHAIN},
      {"5/outer-join", "join --timeout 5s --outer full"},
      {
        "6/own-function-on-rows",
        "run " + Outcome.ROOT.resolve("testdata/Digests.java") + " --columns k,t,v"
      },
      {"6/declared-on-rows", DECLARED + " --columns k,t,v"},
      {"6/per-key-declared", DECLARED + " --ties v"}
    };
  }

  /**
   * The stream that the savepoints have read half of; it must never change. The first of the second
   * half are late.
   */
  private void send(List<String> topics, int from, int to) {
    for (int side = 0; side < topics.size(); side++) {
      int parity = side;
      broker()
          .send(
              topics.get(side),
              0,
              IntStream.range(from, to)
                  .filter(i -> i % topics.size() == parity)
                  .mapToObj(i -> job.contains("--columns") ? row(i) : json(i))
                  .toArray(String[]::new));
    }
  }

  private static int secondOf(int i) {
    return 1000 + i - (i % 30 < 2 ? 25 : i * 7 % 5);
  }

  private static String json(int i) {
    return "{\"k\":\"k%s\",\"t\":%s,\"v\":%s.5,\"isStart\":%s}"
        .formatted(i * i % 7, secondOf(i), i, i % 3 > 0);
  }

  /** With keys so few that their records wait in runs. */
  private static String row(int i) {
    return "k%s,%s,%s.5".formatted(i % 2, secondOf(i), i);
  }

  @Test
  public void resumesAndFinishes() throws Exception {
    Path saved = Saved.FOLDER.resolve(name);
    boolean twoSides = job.contains("join") || job.startsWith("rides");
    List<String> topics =
        Stream.of("-left", "-right")
            .limit(twoSides ? 2 : 1)
            .map(side -> name.replace('/', '-') + side)
            .toList();
    String command =
        job
            + " --key k --time t --out-of-orderness 6s --idle-timeout off "
            + (twoSides ? "--right " + broker().create(topics.get(1), 1) + " --left " : "--input ")
            + broker().create(topics.get(0), 1);
    send(topics, 0, RECORDS / 2);
    if (Saved.isToBeRecorded(saved)) {
      record(command, saved);
    }
    send(topics, RECORDS / 2, RECORDS);

    Path after = folder.getRoot().toPath().resolve("after");
    Outcome resumed =
        Outcome.of(
                command
                    + " --stop-at-end --parallelism 3 --from-savepoint %s --state-dir %s --output %s",
                saved,
                folder.newFolder(),
                after)
            .succeeded();
    if (name.endsWith("3/per-key-tips")) {
      Outcome.of(command + " --keying sharded --from-savepoint %s", saved)
          .failed(2, "the state was stored with --keying per-key");
    }
    List<String> output = new ArrayList<>(Files.readAllLines(saved.resolve("output-so-far.txt")));
    output.addAll(Outcome.linesIn(after));
    Path whole = folder.getRoot().toPath().resolve("whole");
    Outcome.of(command + " --stop-at-end --output %s", whole).succeeded();
    Outcome.assertSameLines(name, Outcome.linesIn(whole), output);
    assertEquals(
        resumed.err(),
        Files.readString(whole.resolve("summary.json")),
        Files.readString(after.resolve("summary.json")));
  }

  private void record(String command, Path saved) throws Exception {
    Path scratch = folder.newFolder().toPath();
    String group = name.replace('/', '-');
    try (Child running =
        Child.java(
            scratch,
            Stream.concat(
                    Stream.of("-jar", Saved.release().toString()),
                    Arrays.stream(
                        Outcome.words(
                            command
                                // The resume is not told: a savepoint remembers its keying.
                                + (name.contains("per-key") ? " --keying per-key" : "")
                                + " --parallelism 2 --state-backend heap --checkpoint-interval 300ms --state-dir state --group %s --output %s",
                            group,
                            broker().address(group + "-out"))))
                .toList())) {
      running.runUntil("the first half is read", () -> broker().committed(group) == RECORDS / 2);
      running.stop().succeeded();
    }
    assertTrue(
        "a stop publishes all that its savepoint covers",
        Durable.list(scratch.resolve("state/outbox")).stream()
            .noneMatch(file -> file.toString().endsWith(".spool")));
    PathUtils.copyDirectory(
        Durable.list(scratch.resolve("state/savepoints/1")).get(0), Files.createDirectories(saved));
    Path metadata = saved.resolve("_metadata");
    Files.writeString(metadata, Saved.without(scratch, metadata), ISO_8859_1);
    forgetTopicIds(saved.resolve("tidemark.json"), metadata);
    Files.write(saved.resolve("output-so-far.txt"), broker().outputs(group + "-out"));
  }

  /** Each test's broker gives the topics new ids. Zero is the id from a broker that has none. */
  private static void forgetTopicIds(Path runFile, Path metadata) throws IOException {
    String run = Files.readString(runFile);
    String state = Files.readString(metadata, ISO_8859_1);
    for (MatchResult id :
        Pattern.compile("topic id \\d\" : (-?\\d+)").matcher(run).results().toList()) {
      byte[] bytes = ByteBuffer.allocate(Long.BYTES).putLong(Long.parseLong(id.group(1))).array();
      state = state.replace(new String(bytes, ISO_8859_1), "\0".repeat(Long.BYTES));
      run = run.replace(id.group(1), "0");
    }
    Files.writeString(runFile, run);
    Files.writeString(metadata, state, ISO_8859_1);
  }
}
