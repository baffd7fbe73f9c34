package dev.tidemark.internal.format.detect;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.format.Cut;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.record.Words;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One look at all of a file of text, on every core: whether it is ASCII, and where records start.
 * Each stretch is framed as if a record began at its first line. The stretch before shows whether
 * one does, and if not, it is framed again.
 */
final class FileSurvey {
  private static final int BLOCK_BYTES = 1 << 16;
  private static final int STRETCH_BYTES = 256 * BLOCK_BYTES;

  private final Location file;
  private final long size;
  private final Dialect dialect;
  private final int stretchBytes;
  private volatile boolean ascii = true;

  /** Starts of records, about a block apart. */
  private final NavigableMap<Long, Cut> marks = new TreeMap<>();

  FileSurvey(Location file, Dialect dialect) throws IOException {
    this(file, dialect, STRETCH_BYTES);
  }

  FileSurvey(Location file, Dialect dialect, int stretchBytes) throws IOException {
    this.file = file;
    this.dialect = dialect;
    this.stretchBytes = stretchBytes;
    size = file.size();
  }

  /** What a framer is used for. */
  interface Use<T> {
    T apply(Framer framer) throws IOException;
  }

  <T> T withFramer(Cut from, Use<T> use) {
    try (InputStream in = file.stream();
        Framer framer = dialect.framer(new AsciiWatch(in), from.offset(), from.line())) {
      return use.apply(framer);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  boolean isAscii() {
    if (marks.isEmpty()) {
      stretches().parallel().forEach(this::watch);
    }
    return ascii;
  }

  private void watch(long from) {
    byte[] block = new byte[BLOCK_BYTES];
    try (InputStream in = new AsciiWatch(file.stream())) {
      in.skipNBytes(from);
      for (long left = stretchBytes; left > 0 && ascii; left -= BLOCK_BYTES) {
        left = in.readNBytes(block, 0, BLOCK_BYTES) < BLOCK_BYTES ? 0 : left;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Each cut is at the end of the first record that ends a part further on. */
  List<Cut> cuts(long partBytes) {
    if (marks.isEmpty()) {
      mark();
    }
    List<Cut> cuts = new ArrayList<>(List.of(first()));
    for (long end = first().offset() + partBytes;
        end <= size;
        end = last(cuts).offset() + partBytes) {
      long least = end;
      Cut cut =
          withFramer(
              requireNonNull(marks.lowerEntry(end)).getValue(), framer -> firstAt(least, framer));
      if (cut.offset() < end) {
        break;
      }
      cuts.add(cut);
    }
    return cuts;
  }

  private static Cut firstAt(long offset, Framer framer) throws IOException {
    Cut cut = new Cut(framer.offset(), framer.line());
    while (cut.offset() < offset && framer.next() != null) {
      cut = new Cut(framer.offset(), framer.line());
    }
    return cut;
  }

  private Cut first() {
    return new Cut(dialect.offset(), dialect.line());
  }

  private LongStream stretches() {
    return LongStream.range(0, (size - dialect.offset()) / stretchBytes + 1)
        .map(stretch -> dialect.offset() + stretch * stretchBytes);
  }

  private void mark() {
    boolean guesses = withFramer(first(), Framer::followsLines);
    long[] starts =
        stretches()
            .parallel()
            .map(from -> guesses && from > dialect.offset() ? lineAt(from) : from)
            .toArray();
    IntToLongFunction end = stretch -> stretch + 1 < starts.length ? starts[stretch + 1] : size;
    List<List<Cut>> guessed =
        IntStream.range(0, guesses ? starts.length : 0)
            .parallel()
            .mapToObj(stretch -> marksFrom(starts[stretch], end.applyAsLong(stretch)))
            .toList();
    Cut reached = first();
    for (int stretch = 0; stretch < starts.length; stretch++) {
      long firstLine = reached.line();
      for (Cut mark :
          guesses && starts[stretch] == reached.offset()
              ? guessed.get(stretch)
              : marksFrom(reached.offset(), end.applyAsLong(stretch))) {
        reached = new Cut(mark.offset(), firstLine + mark.line());
        marks.put(reached.offset(), reached);
      }
    }
  }

  /** The start of the first line from an offset on, if that is near. */
  private long lineAt(long offset) {
    try (InputStream in = file.stream()) {
      in.skipNBytes(offset - 1);
      byte[] block = in.readNBytes(Math.min(BLOCK_BYTES, stretchBytes));
      return Math.min(size, offset + Words.indexOf(block, 0, block.length, (byte) '\n'));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Their lines count from 0. The last is the first record's start that is at least at the end. */
  private List<Cut> marksFrom(long from, long to) {
    return withFramer(
        new Cut(from, 0),
        framer -> {
          List<Cut> found = new ArrayList<>(List.of(new Cut(from, 0)));
          for (long next = from; next < to; ) {
            next = Math.min(to, Math.max(next, framer.offset()) + BLOCK_BYTES);
            framer.skipTo(next);
            found.add(new Cut(framer.offset(), framer.line()));
          }
          return found;
        });
  }

  private static Cut last(List<Cut> cuts) {
    return cuts.get(cuts.size() - 1);
  }

  private final class AsciiWatch extends FilterInputStream {
    AsciiWatch(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int count = in.read(into, from, length);
      if (ascii && count > 0 && Words.indexOfNonAscii(into, from, from + count) < from + count) {
        ascii = false;
      }
      return count;
    }
  }
}
