package dev.tidemark.internal.record.spelling;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.Test;

/** The grammar of numbers, as regular expressions. */
public class SpeltNumberTest {
  private static final Pattern CURRENCY =
      Pattern.compile("\\h*(?:[A-Z]{0,2}\\p{Sc}|(?<![A-Za-z])(?:USD|EUR)(?![A-Za-z]))\\h*");
  private static final List<String> PIECES =
      List.of(
          "1", "0", "12", "123", "007", "9", ",", ",", ".", ".", " ", "'", "\u00a0", "-", "+",
          "\u2212", "(", ")", "$", "R$", "\u20ac", "USD", "EUR", "e", "E");

  private static Pattern spelling(String thousands, String decimal) {
    String group = "[" + thousands + "\\h'\u2019]";
    return Pattern.compile(
        "(?=D?\\d)([1-9]\\d{0,2}(?:G\\d{3})+|[1-9]\\d?(?:G\\d\\d)+G\\d{3}|\\d*)(?:D(\\d*))?([eE][-+]?\\d{1,9})?"
            .replace("D", decimal)
            .replace("G", group));
  }

  private static String model(String text, Pattern spelling) {
    String bare = text.strip().replace('\u2212', '-');
    Matcher currency = CURRENCY.matcher(bare);
    if (currency.find()
        && (bare.substring(0, currency.start()).matches("[-+(]?")
            || bare.substring(currency.end()).matches("\\)?"))) {
      bare = currency.replaceFirst("");
    }
    boolean bracketed = bare.startsWith("(") && bare.endsWith(")");
    boolean negative = bracketed || bare.startsWith("-");
    Matcher parts =
        spelling.matcher(
            bare.substring(
                negative || bare.startsWith("+") ? 1 : 0, bare.length() - (bracketed ? 1 : 0)));
    if (!parts.matches()) {
      return "null";
    }
    BigDecimal number =
        new BigDecimal(
            "0"
                + parts.group(1).replaceAll("\\D", "")
                + "."
                + Objects.toString(parts.group(2), "")
                + Objects.toString(parts.group(3), ""));
    return Math.abs(number.scale()) > Limits.EXPONENT
        ? "limit"
        : "" + (negative ? number.negate() : number);
  }

  private static String read(String text, char decimalSign) {
    try {
      return "" + new SpeltNumber(text).read(decimalSign);
    } catch (Unreadable e) {
      return "limit";
    }
  }

  @Test
  public void anyTextIsReadAsTheGrammarSays() {
    Random random = new Random(1);
    Pattern withPoint = spelling(",", "\\.");
    Pattern withComma = spelling("\\.", ",");
    int numbers = 0;
    for (int i = 0; i < 300_000; i++) {
      StringBuilder pieces = new StringBuilder();
      for (int left = random.nextInt(8); left >= 0; left--) {
        boolean digits = i % 2 == 0 && left % 2 == 0;
        pieces.append(PIECES.get(random.nextInt(digits ? 6 : PIECES.size())));
      }
      String text = pieces.toString();
      assertEquals(text, model(text, withPoint), read(text, '.'));
      assertEquals(text, model(text, withComma), read(text, ','));
      numbers += read(text, '.').equals("null") ? 0 : 1;
    }
    assertThat(numbers, greaterThan(30_000));
  }
}
