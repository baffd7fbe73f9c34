package dev.tidemark.internal.source;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.format.Cut;
import dev.tidemark.internal.format.detect.DetectedFormat;
import java.io.Serializable;

/**
 * Records that are read in one go: a stretch of a file, or one file of an archive.
 *
 * @param member which of an archive's files it is, from 0, or {@link #NO_ARCHIVE}
 * @param to the offset at which the next piece of the file starts
 */
record FilePiece(String name, Location path, int member, DetectedFormat detected, Cut from, long to)
    implements Serializable {
  static final int NO_ARCHIVE = -1;
}
