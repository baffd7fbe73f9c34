package dev.tidemark.internal.codec;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.util.CoderUtils;
import org.junit.Test;

public class ByteWriterTest {
  @Test
  @SuppressWarnings("deprecation") // Only a context asks for the bytes with their length.
  public void textHasTheBytesOfBeamsCoder() throws IOException {
    for (String letter : List.of("a", "\u007f", "\u0080", "\u0161", "\ud83d\ude00", "\ud83d")) {
      for (int length : List.of(0, 1, 16, 17, 126, 127, 128, 16_381, 16_382, 16_384)) {
        String text = letter.repeat(length);
        byte[] beams =
            CoderUtils.encodeToByteArray(StringUtf8Coder.of(), text, Coder.Context.NESTED);

        assertArrayEquals(beams, ByteWriter.encode(StringUtf8Coder.of(), text));
        assertArrayEquals(
            new ByteWriter().flag(true).bytes(beams).toByteArray(),
            new ByteWriter(1).flag(true).sizedValue(StringUtf8Coder.of(), text).toByteArray());
      }
    }
  }

  @Test
  public void textThatIsCutOffSaysSo() {
    byte[] whole = ByteWriter.encode(StringUtf8Coder.of(), "x".repeat(200));
    for (int length : List.of(0, 1, 2, 201)) {
      byte[] cut = Arrays.copyOf(whole, length);
      assertEquals(
          "The bytes end within a value",
          assertThrows(
                  UncheckedIOException.class, () -> ByteReader.decode(StringUtf8Coder.of(), cut))
              .getCause()
              .getMessage());
    }
  }

  @Test
  public void aSignedNumberIsShortOnEitherSideOfZero() {
    for (long value : List.of(0L, -1L, 63L, -64L, 64L, -65L, Long.MAX_VALUE, Long.MIN_VALUE)) {
      byte[] bytes = new ByteWriter().signed(value).toByteArray();
      assertEquals(value, new ByteReader(bytes).signed());
      assertEquals(value >= -64 && value < 64, bytes.length == 1);
    }
  }

  @Test
  public void theSizeOfACountIsKnownBeforehand() {
    for (int bits = 0; bits < Long.SIZE; bits++) {
      for (long count : List.of((1L << bits) - 1, 1L << bits)) {
        assertEquals(new ByteWriter(0).count(count).size(), ByteWriter.sizeOfCount(count));
      }
    }
  }
}
