package dev.tidemark.internal.format.binary;

import static org.junit.Assert.assertEquals;

import java.util.List;
import java.util.Random;
import org.junit.Test;

public class TypedValuesTest {
  @Test
  public void floatsOfSixteenBits() {
    assertEquals(
        List.of(1.5f, -2f, 65504f, 0x1p-24f, Float.NEGATIVE_INFINITY, Float.NaN),
        List.of(0x3E00, 0xC000, 0x7BFF, 0x0001, 0xFC00, 0x7E00).stream()
            .map(ParquetValues::halfFloat)
            .toList());
  }

  @Test
  public void aDoubleIsTheDecimalThatJavaPrints() {
    Random random = new Random(1);
    for (int i = 0; i < 300_000; i++) {
      double number =
          i % 9 == 0
              ? Double.longBitsToDouble(random.nextLong())
              : (random.nextLong() >> random.nextInt(16, 64)) / Math.pow(10, random.nextInt(9));
      assertEquals(Double.toString(number), TypedValues.floating(number).text());
    }
  }
}
