package dev.tidemark.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.beam.sdk.util.VarInt;

/**
 * The bytes of Beam's coders for longs, byte arrays and strings, for a coder that runs per record.
 * Those go through a stream byte by byte, which our own buffers do not need.
 */
public final class Wire {
  private Wire() {}

  public static void writeCount(long value, OutputStream out) throws IOException {
    if (out instanceof ByteWriter writer) {
      writer.count(value);
    } else {
      VarInt.encode(value, out);
    }
  }

  public static void writeBytes(byte[] bytes, OutputStream out) throws IOException {
    writeCount(bytes.length, out);
    out.write(bytes);
  }

  public static void writeText(String text, OutputStream out) throws IOException {
    if (out instanceof ByteWriter writer) {
      writer.text(text);
    } else {
      writeBytes(text.getBytes(UTF_8), out);
    }
  }

  public static long readCount(InputStream in) throws IOException {
    return in instanceof ByteReader reader ? reader.count() : VarInt.decodeLong(in);
  }

  public static byte[] readBytes(InputStream in, int length) throws IOException {
    if (in instanceof ByteReader reader && length <= reader.available()) {
      return reader.bytes(length);
    }
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException(ByteReader.CUT_OFF);
    }
    return bytes;
  }

  public static String readText(InputStream in) throws IOException {
    return in instanceof ByteReader reader
        ? reader.text()
        : new String(readBytes(in, VarInt.decodeInt(in)), UTF_8);
  }
}
