package dev.tidemark.internal.host;

import dev.tidemark.internal.time.Times;
import java.io.Serializable;

/** A block's rule for which records are late. */
@FunctionalInterface
public interface Lateness extends Serializable {
  Lateness BEHIND_WATERMARK = Times::isBehind;
  Lateness NEVER = (time, watermark) -> false;

  boolean isLate(long time, long arrivalWatermark);
}
