package dev.tidemark.job.builtin;

import static java.time.temporal.ChronoUnit.DAYS;
import static java.time.temporal.ChronoUnit.MONTHS;
import static java.time.temporal.ChronoUnit.WEEKS;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.time.Times;
import dev.tidemark.window.PseudoWindow;
import java.io.Serializable;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Options that shape time windows. */
final class WindowOptions implements Serializable {

  @Option(
      names = "--size",
      paramLabel = "DURATION",
      converter = WindowLength.Converter.class,
      description =
          "The length of a window. Whole days, weeks (1w) and months (1mo) follow the calendar of --zone.")
  @Nullable WindowLength size;

  @Option(
      names = "--align-to-zone",
      description = "Start shorter windows by the clocks of --zone too, not by UTC.")
  boolean alignToZone;

  @Option(
      names = "--slide",
      paramLabel = "STEP",
      description = "Start a window this often: a duration, or with --count a number of records.")
  @Nullable String slide;

  @Option(
      names = "--offset",
      paramLabel = "DURATION",
      description = "Shift the windows; may be negative.")
  @Nullable Duration offset;

  @Option(
      names = "--allowed-lateness",
      paramLabel = "DURATION",
      description = "Keep a window this long after its end, and revise it.")
  Duration allowedLateness = Duration.ZERO;

  @Option(
      names = "--strict-lateness",
      description = "Make every record behind the watermark late, even if its window is open.")
  boolean strict;

  PseudoWindow<Object> fixed(WindowLength length, ZoneId zone) {
    WindowLength step = slide == null ? length : WindowLength.parse(slide);
    Times.positive("--size", length.duration());
    Times.positive("--slide", step.duration());
    return refine(plain(length, step, zone));
  }

  private PseudoWindow<Object> plain(WindowLength length, WindowLength step, ZoneId zone) {
    if (length.unit() == MONTHS || step.unit() == MONTHS) {
      if (length.unit() != step.unit()) {
        throw new BadInput(
            "months differ in length, so --size and --slide must both be in months or neither");
      }
      return PseudoWindow.months(length.in(MONTHS), step.in(MONTHS), zone);
    }
    if ((length.unit() == WEEKS || step.unit() == WEEKS)
        && length.isWhole(WEEKS)
        && step.isWhole(WEEKS)) {
      return PseudoWindow.weeks(length.in(WEEKS), step.in(WEEKS), zone);
    }
    PseudoWindow<Object> even = PseudoWindow.sliding(length.duration(), step.duration());
    if (zone.normalized().equals(ZoneOffset.UTC)) {
      return even;
    }
    if (length.isWhole(DAYS) && step.isWhole(DAYS)) {
      return PseudoWindow.days(length.in(DAYS), step.in(DAYS), zone);
    }
    boolean slidesWithinDays =
        length.isWhole(DAYS) && length.duration().getMillis() % step.duration().getMillis() == 0;
    return alignToZone || slidesWithinDays ? even.alignedTo(zone) : even;
  }

  PseudoWindow<Object> session(Duration gap) {
    requireNoSlide();
    return refine(PseudoWindow.session(gap));
  }

  PseudoWindow<Object> global() {
    requireNoSlide();
    return refine(PseudoWindow.global());
  }

  PseudoWindow<Object> count(int count) {
    requireNoAlignment();
    if (slide != null && !slide.matches("\\d{1,9}")) {
      throw new BadInput("with --count, --slide is a number of records, but was '" + slide + "'");
    }
    return refine(PseudoWindow.count(count, slide == null ? count : Integer.parseInt(slide)));
  }

  private void requireNoAlignment() {
    if (alignToZone) {
      throw new BadInput("--align-to-zone goes with --size");
    }
  }

  private void requireNoSlide() {
    requireNoAlignment();
    if (slide != null) {
      throw new BadInput("--slide goes with --size or --count");
    }
  }

  private PseudoWindow<Object> refine(PseudoWindow<Object> plain) {
    PseudoWindow<Object> window = offset == null ? plain : plain.withOffset(offset);
    window =
        allowedLateness.getMillis() == 0 ? window : window.withAllowedLateness(allowedLateness);
    return strict ? window.withStrictLateness() : window;
  }
}
