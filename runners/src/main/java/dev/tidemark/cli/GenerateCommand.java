package dev.tidemark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.generate.Generator;
import dev.tidemark.internal.kafka.KafkaOutput;
import dev.tidemark.internal.kafka.Topic;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.run.OutputFormat;
import dev.tidemark.internal.sink.KeyedLines;
import dev.tidemark.internal.time.Times;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.GZIPOutputStream;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "generate",
    description =
        "Make up rides, fares or clicks. Rides and fares with the same seed belong together.",
    footer = {"", "Example:", "  tidemark generate fares --count 20 --disorder 5m --loss 0.1"})
final class GenerateCommand extends Subcommand {
  @Parameters(paramLabel = "rides|fares|clicks", description = "What to make.")
  Generator.Kind kind = Generator.Kind.FARES;

  @Option(
      names = "--count",
      paramLabel = "N",
      description = "How many (default: 1000). A ride is two records.")
  long count = 1000;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The same seed gives the same records (default: 1).")
  long seed = 1;

  @Option(
      names = "--keys",
      paramLabel = "N",
      description = "How many drivers or users (default: 100).")
  int keys = 100;

  @Option(
      names = "--start",
      paramLabel = "TIME",
      description = "The first event time, or now (default: 2013-01-01).")
  String start = "2013-01-01";

  @Option(
      names = "--spacing",
      paramLabel = "DURATION",
      description = "Event time between one and the next (default: 1s).")
  Duration spacing = Duration.standardSeconds(1);

  @Option(
      names = "--disorder",
      paramLabel = "DURATION",
      description = "The most that a record is delayed (default: 0s).")
  Duration disorder = Duration.ZERO;

  @Option(
      names = "--loss",
      paramLabel = "SHARE",
      description = "The share of records left out, from 0 to 1.")
  double loss;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Records a second (default: as fast as possible).")
  double rate;

  @Option(
      names = "--output",
      paramLabel = "FILE|TOPIC",
      description =
          "A new file, gzipped if named .gz, or kafka://HOST:PORT/TOPIC (default: standard output).")
  String output = "-";

  @Option(
      names = "--output-format",
      paramLabel = "jsonl|csv",
      description = "Default: csv for a .csv file, otherwise jsonl.")
  @Nullable OutputFormat format;

  @Mixin KafkaConfigOption kafka;

  @Override
  int run(Terminal terminal) throws IOException {
    if (count < 0 || keys < 1 || !(rate >= 0) || !(loss >= 0 && loss <= 1)) {
      throw new BadInput(
          "--count and --rate must not be negative, --keys must be at least 1, and --loss between 0 and 1");
    }
    if (format == OutputFormat.PARQUET) {
      throw new BadInput("generate writes jsonl or csv");
    }
    boolean json =
        format == null ? !output.matches("(?i).*\\.csv(\\.gz)?") : format == OutputFormat.JSONL;
    long first =
        start.equals("now")
            ? System.currentTimeMillis()
            : new FormatOptions().time("--start", start);
    Generator generator =
        new Generator(
            kind,
            count,
            seed,
            keys,
            first,
            Times.notNegative("--spacing", spacing),
            Times.notNegative("--disorder", disorder),
            loss,
            rate,
            json);
    boolean topic = Topic.isAddress(output);
    try (KeyedLines lines =
        topic
            ? KafkaOutput.lines(Topic.parse(output, kafka.properties()))
            : lines(open(terminal))) {
      if (!json && !topic) {
        lines.write("", String.join(",", generator.columns()));
      }
      generator.writeTo(lines);
    }
    return 0;
  }

  private OutputStream open(Terminal terminal) throws IOException {
    if (output.equals("-")) {
      return terminal.out();
    }
    if (Files.exists(Path.of(output))) {
      throw new BadInput(output + " already exists, and is never overwritten");
    }
    OutputStream file = Files.newOutputStream(Path.of(output), StandardOpenOption.CREATE_NEW);
    return output.endsWith(".gz") ? new GZIPOutputStream(file, 1 << 16) : file;
  }

  private static KeyedLines lines(OutputStream out) {
    BufferedWriter writer = new BufferedWriter(new OutputStreamWriter(out, UTF_8), 1 << 16);
    return new KeyedLines() {
      @Override
      public void write(String key, String line) throws IOException {
        writer.append(line).append('\n');
      }

      @Override
      public void flush() throws IOException {
        writer.flush();
      }

      @Override
      public void close() throws IOException {
        writer.close();
      }
    };
  }
}
