package dev.tidemark.internal.aggregate;

import dev.tidemark.internal.record.BadInput;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One item of {@code --aggregate}, such as {@code count}, {@code sum(qty)} or {@code p99(latency)}.
 *
 * @param name the function as it was typed, in lower case
 * @param field null for the field of {@code --value}
 */
public record Aggregate(String name, @Nullable String field) implements Serializable {
  /** What can be computed. */
  public enum Kind {
    COUNT,
    SUM,
    MIN,
    MAX,
    MEAN,
    DISTINCT,
    FIRST,
    LAST,
    PERCENTILE
  }

  private static final Pattern FORM =
      Pattern.compile(
          "(?is)(count|sum|min|max|mean|distinct|first|last|median|p(?:100|\\d\\d?(?:\\.\\d{1,6})?))\\s*(?:\\((.*\\S.*)\\))?");

  /** Throws {@link BadInput}. */
  public static Aggregate parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches()) {
      throw new BadInput(
          "'"
              + text
              + "' is not an aggregate; use count, sum, min, max, mean, distinct, first, last, median or a percentile such as p95, with its field as in sum(price)");
    }
    String name = parts.group(1).toLowerCase(Locale.ROOT);
    String field = parts.group(2) == null ? null : parts.group(2).strip();
    return new Aggregate(name, name.equals("count") && "*".equals(field) ? null : field);
  }

  public Kind kind() {
    return name.equals("median") || name.startsWith("p")
        ? Kind.PERCENTILE
        : Kind.valueOf(name.toUpperCase(Locale.ROOT));
  }

  /** The share of the values that lie below a percentile. */
  BigDecimal fraction() {
    return new BigDecimal(name.equals("median") ? "50" : name.substring(1)).movePointLeft(2);
  }

  public boolean needsField() {
    return kind() != Kind.COUNT;
  }

  public boolean needsNumbers() {
    return !EnumSet.of(Kind.COUNT, Kind.DISTINCT, Kind.FIRST, Kind.LAST).contains(kind());
  }

  /** Whether it can give a fraction from whole numbers. */
  public boolean divides() {
    return kind() == Kind.MEAN || kind() == Kind.PERCENTILE;
  }

  /** Whether its result is the value of one of the records, be that a number or not. */
  public boolean picksAValue() {
    return kind() == Kind.FIRST || kind() == Kind.LAST;
  }

  /** The name of its field in a result. */
  public String label() {
    return name.replace('.', '_') + (field == null ? "" : "_" + field);
  }

  /** A state directory remembers the option in this form. */
  @Override
  public String toString() {
    return name.toUpperCase(Locale.ROOT) + (field == null ? "" : "(" + field + ")");
  }
}
