package dev.tidemark.internal.record;

import static org.junit.Assert.assertEquals;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Random;
import org.junit.Test;

public class DecimalsTest {
  @Test
  public void theShortcutsGiveWhatBigDecimalGives() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      BigInteger digits =
          new BigInteger(random.nextInt(70), random)
              .multiply(BigInteger.TEN.pow(random.nextInt(4)))
              .multiply(BigInteger.valueOf(random.nextBoolean() ? 1 : -1));
      BigDecimal number = new BigDecimal(digits, random.nextInt(-3, 25));

      assertEquals(number.stripTrailingZeros().toPlainString(), Decimals.plain(number));
      if (Decimals.isShort(number)) {
        assertEquals(digits.longValueExact(), Decimals.digits(number));
      }
    }
  }
}
