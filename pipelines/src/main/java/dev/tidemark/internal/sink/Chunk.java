package dev.tidemark.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.time.Times;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.joda.time.Instant;

/** Some JSON Lines of one output, possibly none, with the counts that go with them. */
public final class Chunk {
  /** Chunks have no event time; this timestamp keeps the end of input from overtaking them. */
  public static final Instant TIME = BoundedWindow.TIMESTAMP_MIN_VALUE;

  private final OutputName outputName;
  private final byte[] lines;
  private final Counts counts;

  private final long[] times;
  private final Columns columns;

  Chunk(OutputName outputName, byte[] lines, Counts counts) {
    this(outputName, lines, counts, new long[0]);
  }

  /** Takes the event time of each line, or none if their order does not matter. */
  public Chunk(OutputName outputName, byte[] lines, Counts counts, long[] times) {
    this(outputName, lines, counts, times, Columns.UNKNOWN);
  }

  public Chunk(OutputName outputName, byte[] lines, Counts counts, long[] times, Columns columns) {
    this.columns = columns;
    this.times = times;
    this.outputName = outputName;
    this.lines = lines;
    this.counts = counts;
  }

  public static Chunk of(Counts counts) {
    return new Chunk(OutputName.RESULTS, new byte[0], counts);
  }

  public static Coder<Chunk> coder() {
    return new ChunkCoder();
  }

  public OutputName outputName() {
    return outputName;
  }

  public byte[] bytes() {
    return lines;
  }

  public List<String> lines() {
    return new String(lines, UTF_8).lines().toList();
  }

  /** The event time of a line, or {@link Times#START} if it has none. */
  public long timeOf(int line) {
    return line < times.length ? times[line] : Times.START;
  }

  public long latestTime() {
    return Arrays.stream(times).max().orElse(Times.START);
  }

  public Columns columns() {
    return columns;
  }

  public Chunk withoutCounts() {
    return new Chunk(outputName, lines, new Counts(), times, columns);
  }

  public Counts counts() {
    return counts;
  }

  private static final class ChunkCoder extends AtomicCoder<Chunk> {
    private static final long serialVersionUID = 1;

    @Override
    public void encode(Chunk chunk, OutputStream out) throws IOException {
      ByteWriter header = new ByteWriter();
      // No output has an empty name.
      if (!chunk.columns.equals(Columns.UNKNOWN)) {
        chunk.columns.write(header.text(""));
      }
      header.text(chunk.outputName.stored());
      chunk.counts.write(header);
      // The first release's headers end here. Times that are close differ only in their low bits.
      long before = 0;
      for (long time : chunk.times) {
        header.count(time ^ before);
        before = time;
      }
      ByteArrayCoder.of().encode(header.toByteArray(), out);
      ByteArrayCoder.of().encode(chunk.lines, out);
    }

    @Override
    public Chunk decode(InputStream in) throws IOException {
      ByteReader header = new ByteReader(ByteArrayCoder.of().decode(in));
      String first = header.text();
      Columns columns = first.isEmpty() ? Columns.read(header) : Columns.UNKNOWN;
      OutputName outputName = OutputName.of(first.isEmpty() ? header.text() : first);
      Counts counts = Counts.read(header);
      LongStream.Builder times = LongStream.builder();
      long time = 0;
      while (header.available() > 0) {
        time ^= header.count();
        times.add(time);
      }
      return new Chunk(
          outputName, ByteArrayCoder.of().decode(in), counts, times.build().toArray(), columns);
    }
  }
}
