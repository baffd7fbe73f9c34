package dev.tidemark.internal.format.compression;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Limits;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/** The data files in a zip or tar archive, one after another. Nothing is unpacked to disk. */
public abstract class Archive implements Closeable {
  public static final String NOT_RECORDS =
      "this is a spreadsheet or other binary file that is not read; save it as CSV or JSON Lines";
  private static final int TAR_HEADER = 512;
  private static final int TAR_MAGIC = 257;

  /** As in a folder, what starts with a dot or an underscore is no data. */
  private static final Pattern HIDDEN = Pattern.compile("(^|/)(_|\\.(?!\\.?/))");

  private static final Pattern PAPERWORK =
      Pattern.compile("(?i)(^|/)(readme|licen[cs]e|notice|copying)[^/]*$");

  private final List<String> leftOut = new ArrayList<>();
  private @Nullable PathMatcher glob;
  private int members;

  private Archive() {}

  /**
   * Returns null for a file that is no archive.
   *
   * @param member a glob for the path or the name of the files to read, or null for all
   */
  public static @Nullable Archive open(Location file, @Nullable String member) throws IOException {
    PathMatcher glob;
    try {
      glob =
          member == null ? null : FileSystems.getDefault().getPathMatcher("glob:{,**/}" + member);
    } catch (IllegalArgumentException e) {
      throw new BadInput(
          "--member takes a name or a glob such as '*.csv', but was '" + member + "'", e);
    }
    byte[] start;
    try (InputStream in = decompressed(file)) {
      start = in.readNBytes(TAR_HEADER);
    } catch (Compression.Damaged e) {
      return null;
    }
    if (!isArchive(start)) {
      return null;
    }
    Archive archive = isZip(start) ? new Zip(file) : new Tar(decompressed(file));
    archive.glob = glob;
    return archive;
  }

  private static InputStream decompressed(Location file) throws IOException {
    PushbackInputStream in =
        new PushbackInputStream(ReadFailure.marking(file.stream()), Compression.LONGEST_MAGIC);
    Compression compression = Compression.of(in);
    return compression == null ? in : compression.open(in);
  }

  public static boolean isArchive(byte[] start) {
    return isZip(start) || has(start, TAR_MAGIC, "ustar\0") || has(start, TAR_MAGIC, "ustar  \0");
  }

  private static boolean isZip(byte[] start) {
    return has(start, 0, "PK\3\4") || has(start, 0, "PK\5\6");
  }

  private static boolean has(byte[] bytes, int at, String text) {
    return bytes.length >= at + text.length()
        && new String(bytes, at, text.length(), ISO_8859_1).equals(text);
  }

  /** Moves to the next file to read and returns its name, or null at the end. */
  public final @Nullable String next() throws IOException {
    for (String name = nextFile(); name != null; name = nextFile()) {
      if (HIDDEN.matcher(name).find()
          || (glob != null && !glob.matches(Path.of(name.replace('\0', '?'))))) {
        continue;
      }
      if (glob == null && PAPERWORK.matcher(name).find()) {
        leaveOut(name);
      } else if (++members > Limits.ARCHIVE_MEMBERS) {
        throw new BadInput(
            "the archive has more than the limit of 10,000 files; choose some with --member");
      } else {
        return name;
      }
    }
    return null;
  }

  /** The links, and files such as a README, that have been passed over. */
  public final List<String> leftOut() {
    return leftOut;
  }

  final void leaveOut(String name) {
    if (leftOut.size() < 20) {
      leftOut.add(name);
    }
  }

  abstract @Nullable String nextFile() throws IOException;

  /** The content of the current file. Closing it leaves the archive open. */
  public abstract InputStream content() throws IOException;

  private static final class Zip extends Archive {
    private static final int END_RECORD = 22;
    private static final int LONGEST_END_RECORD = END_RECORD + 0xFFFF;

    private final ZipFile zip;
    private final Iterator<ZipArchiveEntry> entries;
    private @Nullable ZipArchiveEntry entry;

    Zip(Location file) throws IOException {
      SeekableByteChannel channel = ReadFailure.marking(file.channel());
      try {
        zip = ZipFile.builder().setSeekableByteChannel(channel).get();
        requireAllEntries(channel);
      } catch (IOException e) {
        channel.close();
        ReadFailure.rethrowFrom(e);
        throw new BadInput("the zip archive is cut off or damaged", e);
      }
      if (zip.getEntry("[Content_Types].xml") != null || zip.getEntry("mimetype") != null) {
        zip.close();
        throw new BadInput(NOT_RECORDS);
      }
      entries = zip.getEntries().asIterator();
    }

    /**
     * The library takes a damaged entry of the directory for its end. The last record counts them.
     */
    private void requireAllEntries(SeekableByteChannel file) throws IOException {
      byte[] tail =
          Channels.newInputStream(file.position(Math.max(0, file.size() - LONGEST_END_RECORD)))
              .readAllBytes();
      int end = new String(tail, ISO_8859_1).lastIndexOf("PK\5\6", tail.length - END_RECORD);
      char stated = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getChar(end + 10);
      if (stated != Character.MAX_VALUE
          && stated != (char) Collections.list(zip.getEntries()).size()) {
        throw new IOException("entries are missing");
      }
    }

    @Override
    @Nullable String nextFile() {
      while (entries.hasNext()) {
        entry = entries.next();
        if (entry.isUnixSymlink()) {
          leaveOut(entry.getName());
        } else if (!entry.isDirectory()) {
          return entry.getName();
        }
      }
      return null;
    }

    @Override
    public InputStream content() {
      ZipArchiveEntry current = requireNonNull(entry);
      if (!zip.canReadEntryData(current)) {
        throw new BadInput("it is encrypted, or packed in an unusual way; unpack it first");
      }
      return Compression.guard(
          "zip archive", InputStream.nullInputStream(), unused -> checked(current));
    }

    /** The library leaves the checksum to its callers. */
    private InputStream checked(ZipArchiveEntry current) throws IOException {
      CRC32 sum = new CRC32();
      return new ProxyInputStream(new CheckedInputStream(zip.getInputStream(current), sum)) {
        @Override
        protected void afterRead(int count) throws IOException {
          if (count < 0 && sum.getValue() != current.getCrc()) {
            throw new IOException("wrong checksum");
          }
        }
      };
    }

    @Override
    public void close() throws IOException {
      zip.close();
    }
  }

  private static final class Tar extends Archive {
    private final TarArchiveInputStream tar;
    private final InputStream in;
    private boolean sawEndMarker;

    Tar(InputStream in) {
      this.in = new BufferedInputStream(in);

      // The library takes a cut between two files for the end.
      tar =
          new TarArchiveInputStream(this.in, TAR_HEADER, UTF_8.name()) {
            @Override
            protected byte[] readRecord() throws IOException {
              byte[] record = super.readRecord();
              sawEndMarker |= record != null && isEOFRecord(record);
              return record;
            }
          };
    }

    @Override
    @Nullable String nextFile() throws IOException {
      try {
        for (TarArchiveEntry entry = tar.getNextEntry();
            entry != null;
            entry = tar.getNextEntry()) {
          if (!entry.isCheckSumOK()) {
            throw new IOException("a damaged header");
          } else if (entry.isLink() || entry.isSymbolicLink()) {
            leaveOut(entry.getName());
          } else if (entry.isFile()) {
            return entry.getName();
          }
        }
        if (!sawEndMarker) {
          throw new EOFException();
        }
        // A header that was wiped looks like the end. A compressed stream's checksum comes last
        // too.
        for (int next = in.read(); next >= 0; next = in.read()) {
          if (next != 0) {
            throw new IOException("data after the end");
          }
        }
        return null;
      } catch (IOException | IllegalArgumentException e) {
        ReadFailure.rethrowFrom(e);
        throw new BadInput("the tar archive is cut off or damaged", e);
      }
    }

    @Override
    public InputStream content() {
      return Compression.guard(
          "tar archive", InputStream.nullInputStream(), unused -> CloseShieldInputStream.wrap(tar));
    }

    @Override
    public void close() throws IOException {
      tar.close();
    }
  }
}
