package dev.tidemark.internal.format;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about the form of an input. Whatever is null is found out from the
 * content.
 */
public record ReadOptions(
    @Nullable String encoding,
    @Nullable Character delimiter,
    @Nullable Boolean header,
    int skipLines,
    List<String> columns,
    Conventions conventions)
    implements Serializable {
  public static final ReadOptions DETECT =
      new ReadOptions(null, null, null, 0, List.of(), Conventions.DETECT);
}
