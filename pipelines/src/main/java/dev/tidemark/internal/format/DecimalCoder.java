package dev.tidemark.internal.format;

import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.codec.Wire;
import dev.tidemark.internal.record.Decimals;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.util.VarInt;

/** The bytes of Beam's {@code BigDecimalCoder}, which formats an error message for every value. */
public final class DecimalCoder extends AtomicCoder<BigDecimal> {
  private static final long serialVersionUID = 1;

  public static final DecimalCoder INSTANCE = new DecimalCoder();

  private DecimalCoder() {}

  @Override
  public void encode(BigDecimal value, OutputStream out) throws IOException {
    if (out instanceof ByteWriter writer && Decimals.isShort(value)) {
      long digits = Decimals.digits(value);
      int length =
          (Long.SIZE - Long.numberOfLeadingZeros(digits ^ (digits >> (Long.SIZE - 1)))) / Byte.SIZE
              + 1;
      writer
          .count(value.scale())
          .count(length)
          .word(Long.reverseBytes(digits << ((Long.BYTES - length) * Byte.SIZE)), length);
      return;
    }
    VarInt.encode(value.scale(), out);
    ByteArrayCoder.of().encode(value.unscaledValue().toByteArray(), out);
  }

  @Override
  public BigDecimal decode(InputStream in) throws IOException {
    int scale = (int) Wire.readCount(in);
    byte[] bytes = Wire.readBytes(in, (int) Wire.readCount(in));
    if (bytes.length > Long.BYTES) {
      return new BigDecimal(new BigInteger(bytes), scale);
    }
    long digits = bytes[0];
    for (int i = 1; i < bytes.length; i++) {
      digits = digits << Byte.SIZE | (bytes[i] & 0xFF);
    }
    return BigDecimal.valueOf(digits, scale);
  }
}
