package dev.tidemark.internal.source;

import dev.tidemark.internal.time.Times;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * One reader's view of the other readers of its job. A partition or replayed file pauses when it is
 * far ahead of another, because all that it reads would only pile up as state.
 */
public final class WatermarkAlignment {
  private static final Comparator<PartitionStatus> BY_WATERMARK =
      Comparator.comparingLong(PartitionStatus::watermark).thenComparing(PartitionStatus::name);

  // Beam gives the readers of a job no way to reach each other.
  private static final Map<WatermarkAlignment, String> READERS = new ConcurrentHashMap<>();

  /**
   * Fast readers of files would otherwise stop each other whenever one loses its core for a moment.
   * It is a small part of a bundle, whose records pile up in any case.
   */
  private static final long LEAD_MILLIS = 80;

  private final String job;
  private final boolean replayed;
  private final Lead lead = new Lead(LEAD_MILLIS);

  /** The only partitions of this reader that matter to the others; see {@link #rearmost}. */
  private volatile List<PartitionStatus> own;

  private volatile List<PartitionStatus> inOtherProcesses = List.of();

  /**
   * Joins the readers of a job.
   *
   * @param replayed whether the reader pauses as a whole, in {@link #mustWait}
   */
  public WatermarkAlignment(String job, boolean replayed) {
    this.job = job;
    this.replayed = replayed;
    own = List.of(unnamed(Times.START));
    READERS.put(this, job);
  }

  /** The lowest watermark among the job's open readers, if it has any here. */
  public static OptionalLong watermarkOf(String job) {
    return inThisProcess(job).stream().mapToLong(PartitionStatus::watermark).min();
  }

  /** What the job's other processes need to know of this one. */
  public static List<PartitionStatus> inThisProcess(String job) {
    return rearmost(readersOf(job).flatMap(reader -> reader.own.stream()).toList());
  }

  public static void setOtherProcesses(String job, List<PartitionStatus> partitions) {
    List<PartitionStatus> rearmost = rearmost(partitions);
    readersOf(job).forEach(reader -> reader.inOtherProcesses = rearmost);
  }

  private static Stream<WatermarkAlignment> readersOf(String job) {
    return READERS.keySet().stream().filter(reader -> reader.job.equals(job));
  }

  /** The partition that is furthest behind, and the awaited one that is. */
  private static List<PartitionStatus> rearmost(List<PartitionStatus> partitions) {
    return Stream.concat(
            partitions.stream().min(BY_WATERMARK).stream(),
            partitions.stream().filter(PartitionStatus::awaited).min(BY_WATERMARK).stream())
        .distinct()
        .toList();
  }

  private Stream<PartitionStatus> inJob() {
    return Stream.concat(
        readersOf(job).flatMap(reader -> reader.own.stream()), inOtherProcesses.stream());
  }

  void report(List<PartitionStatus> partitions) {
    own = rearmost(partitions);
  }

  /** For a file, after each batch. */
  public void reached(long watermark, long records, long nowMillis) {
    reached(unnamed(watermark), records, nowMillis);
  }

  private PartitionStatus unnamed(long watermark) {
    return new PartitionStatus(
        "an input", watermark, PartitionStatus.Activity.READING, replayed, -1);
  }

  void reached(PartitionStatus status, long records, long nowMillis) {
    lead.read(records, status.watermark(), nowMillis);
    own = List.of(status);
  }

  /** The lowest watermark that is worth pausing for. */
  long slowest() {
    long slowest = slowestOf(inOtherProcesses);
    for (WatermarkAlignment reader : READERS.keySet()) {
      if (reader.job.equals(job)) {
        slowest = Math.min(slowest, slowestOf(reader.own));
      }
    }
    return slowest;
  }

  private static long slowestOf(List<PartitionStatus> partitions) {
    long slowest = Times.NEVER;
    for (PartitionStatus partition : partitions) {
      slowest = partition.awaited() ? Math.min(slowest, partition.watermark()) : slowest;
    }
    return slowest;
  }

  public boolean mustWait() {
    return replayed && lead.isFarAheadOf(slowest());
  }

  /**
   * The partition that holds the job's watermark, if it is one of this reader's. A job that only
   * reads files whole has no watermark to wait for.
   */
  Optional<PartitionStatus> holder() {
    return inJob()
            .allMatch(partition -> partition.activity() == PartitionStatus.Activity.READ_WHOLE)
        ? Optional.empty()
        : inJob().min(BY_WATERMARK).filter(own::contains);
  }

  public void leave() {
    own = List.of();
    READERS.remove(this);
  }
}
