package dev.tidemark.internal.format;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How delimited text quotes its cells. Whatever is null was not said by the user.
 *
 * @param quote the quotation mark, or {@link #NO_MARK}
 * @param backslash whether a backslash escapes a quotation mark, besides a second one
 */
public record Quoting(@Nullable Character quote, @Nullable Boolean backslash)
    implements Serializable {
  /** No cell starts with a line break. */
  public static final char NO_MARK = '\n';

  public static final Quoting DETECT = new Quoting(null, null);
  public static final Quoting NONE = new Quoting(NO_MARK, false);

  public byte mark() {
    return (byte) (quote == null ? '"' : quote);
  }

  public boolean hasBackslashes() {
    return Boolean.TRUE.equals(backslash);
  }

  public Quoting withBackslashes() {
    return new Quoting(quote, true);
  }

  public List<String> asOptions() {
    List<String> options = new ArrayList<>();
    if (quote != null) {
      options.addAll(List.of("--quote", quote == NO_MARK ? "none" : quote.toString()));
    }
    if (backslash != null) {
      options.addAll(List.of("--escape", backslash ? "backslash" : "double"));
    }
    return options;
  }
}
