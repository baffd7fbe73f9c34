package dev.tidemark.io;

import dev.tidemark.internal.codec.FieldsCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.StringUtf8Coder;

/**
 * A record that could not be read.
 *
 * @param unit what the position counts: {@code line}, {@code byte} or {@code offset}
 */
public record Rejected(String source, long position, String unit, String reason, String raw) {
  public static Coder<Rejected> coder() {
    return new RejectedCoder();
  }

  private static final class RejectedCoder extends FieldsCoder<Rejected> {
    private static final long serialVersionUID = 1;

    RejectedCoder() {
      super(
          StringUtf8Coder.of(),
          COUNT,
          StringUtf8Coder.of(),
          StringUtf8Coder.of(),
          StringUtf8Coder.of());
    }

    @Override
    protected Object[] split(Rejected row) {
      return new Object[] {row.source(), row.position(), row.unit(), row.reason(), row.raw()};
    }

    @Override
    protected Rejected join(Fields fields) {
      return new Rejected(
          fields.next(), fields.next(), fields.next(), fields.next(), fields.next());
    }
  }
}
