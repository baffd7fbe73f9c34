package dev.tidemark.internal.record.spelling;

import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes apart one number with signs, brackets, a currency, thousands or an exponent. */
final class SpeltNumber {
  private static final List<String> CURRENCIES =
      List.of("USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "CNY", "INR");
  private static final int CODE_LENGTH = 3;
  private static final int LONGEST_EXPONENT = 9;

  private final String typed;
  private final String text;
  private int at;
  private int end;

  SpeltNumber(String typed) {
    this.typed = typed;
    text = typed.strip().replace('\u2212', '-');
    end = text.length();
  }

  /** Null if it is no number with this decimal sign. Throws {@link Unreadable} past a limit. */
  @Nullable BigDecimal read(char decimalSign) {
    boolean hasCurrency = skipCurrencyBefore() || skipCurrencyAfter();
    boolean bracketed = end - at > 1 && text.charAt(end - 1) == ')' && skip('(');
    end -= bracketed ? 1 : 0;
    boolean negative = bracketed || skip('-');
    if (!negative) {
      skip('+');
    }
    if (!hasCurrency && !skipCurrencyBefore()) {
      skipCurrencyAfter();
    }
    BigDecimal number = unsigned(decimalSign);
    if (number != null && Math.abs(number.scale()) > Limits.EXPONENT) {
      throw new Unreadable(
          Unreadable.quote(typed) + " has an exponent beyond the limit of " + Limits.EXPONENT);
    }
    return number != null && negative ? number.negate() : number;
  }

  private @Nullable BigDecimal unsigned(char decimalSign) {
    char[] plain = new char[end - at];
    int length = wholePart(plain, decimalSign == '.' ? ',' : '.');
    int digits = length;
    if (length >= 0 && skip(decimalSign)) {
      plain[length++] = '.';
      for (; isDigit(at); digits++) {
        plain[length++] = text.charAt(at++);
      }
    }
    if (digits <= 0) {
      return null;
    }
    int exponent = at;
    if (skip('e') || skip('E')) {
      if (!skip('-')) {
        skip('+');
      }
      int first = at;
      while (isDigit(at)) {
        at++;
      }
      if (at == first || at - first > LONGEST_EXPONENT) {
        return null;
      }
    }
    text.getChars(exponent, at, plain, length);
    return at == end ? new BigDecimal(plain, 0, length + at - exponent) : null;
  }

  /** Copies the digits, whose groups may be of three or as in India, and counts them; else -1. */
  private int wholePart(char[] into, char thousands) {
    int length = 0;
    int first = 0;
    int middle = 0;
    while (true) {
      int start = length;
      while (isDigit(at)) {
        into[length++] = text.charAt(at++);
      }
      int size = length - start;
      boolean more = size > 0 && isDigit(at + 1) && separatesGroups(text.charAt(at), thousands);
      if (start == 0) {
        first = size;
      } else if (!more) {
        return size == 3 && into[0] != '0' && first <= (middle == 0 ? 3 : middle) ? length : -1;
      } else if ((size == 2 || size == 3) && (middle == 0 || middle == size)) {
        middle = size;
      } else {
        return -1;
      }
      if (!more) {
        return length;
      }
      at++;
    }
  }

  private static boolean separatesGroups(char sign, char thousands) {
    return sign == thousands || sign == '\'' || sign == '\u2019' || isSpace(sign);
  }

  private boolean skipCurrencyBefore() {
    int from = at;
    while (from < end && isSpace(text.charAt(from))) {
      from++;
    }
    int to = afterCurrency(from);
    if (to == from) {
      return false;
    }
    at = to;
    while (at < end && isSpace(text.charAt(at))) {
      at++;
    }
    return true;
  }

  private boolean skipCurrencyAfter() {
    int to = end;
    while (to > at && isSpace(text.charAt(to - 1))) {
      to--;
    }
    if (to == at || isDigit(to - 1)) {
      return false;
    }
    for (int from = Math.max(at, to - CODE_LENGTH - 1); from < to; from++) {
      if (afterCurrency(from) == to) {
        end = from;
        while (end > at && isSpace(text.charAt(end - 1))) {
          end--;
        }
        return true;
      }
    }
    return false;
  }

  /** The end of a code, or of a symbol with up to two capitals before it; else the start. */
  private int afterCurrency(int from) {
    int to = from;
    while (to < end && text.charAt(to) >= 'A' && text.charAt(to) <= 'Z') {
      to++;
    }
    if (to - from == CODE_LENGTH) {
      return CURRENCIES.contains(text.substring(from, to)) ? to : from;
    }
    return to - from < CODE_LENGTH
            && to < end
            && Character.getType(text.codePointAt(to)) == Character.CURRENCY_SYMBOL
        ? text.offsetByCodePoints(to, 1)
        : from;
  }

  private static boolean isSpace(char letter) {
    return letter == '\t' || Character.getType(letter) == Character.SPACE_SEPARATOR;
  }

  private boolean isDigit(int index) {
    return index < end && text.charAt(index) >= '0' && text.charAt(index) <= '9';
  }

  private boolean skip(char sign) {
    boolean found = at < end && text.charAt(at) == sign;
    at += found ? 1 : 0;
    return found;
  }
}
