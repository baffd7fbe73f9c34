package dev.tidemark.internal.format;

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
    VarInt.encode(value.scale(), out);
    ByteArrayCoder.of().encode(value.unscaledValue().toByteArray(), out);
  }

  @Override
  public BigDecimal decode(InputStream in) throws IOException {
    int scale = VarInt.decodeInt(in);
    return new BigDecimal(new BigInteger(ByteArrayCoder.of().decode(in)), scale);
  }
}
