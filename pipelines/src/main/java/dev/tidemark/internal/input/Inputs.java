package dev.tidemark.internal.input;

import dev.tidemark.internal.kafka.KafkaInput;
import dev.tidemark.internal.kafka.KafkaSettings;
import dev.tidemark.internal.kafka.Topic;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.FileFinder;
import dev.tidemark.internal.source.FileInput;
import dev.tidemark.internal.source.Input;
import dev.tidemark.internal.source.InputSpec;
import dev.tidemark.internal.source.PipeInput;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Opens an input by its address. */
public final class Inputs {
  private static final int CONNECT_MILLIS = 20_000;

  private Inputs() {}

  /** Throws {@link BadInput} if the input is missing or lacks a selected field. */
  public static Input open(
      String address, InputSpec spec, KafkaSettings kafka, InputStream standardInput) {
    return open(address, spec, kafka, standardInput, Inputs::localFiles);
  }

  private static Input localFiles(String address, InputSpec spec) {
    if (address.matches("\\w\\w+://.*")) {
      throw unknown(address);
    }
    return new FileInput(FileFinder.find(address), spec);
  }

  /** Only the scheme is repeated, since the rest may hold a password. */
  public static BadInput unknown(String address) {
    return new BadInput(
        "cannot read "
            + address.replaceFirst("(?s)//.*", "//...")
            + ": an input is a path, folder or glob, -, kafka://HOST:PORT/TOPIC, socket://HOST:PORT or the URI of a Flink file system that is installed");
  }

  /** The same, where a function opens every address that is no stream's. */
  public static Input open(
      String address,
      InputSpec spec,
      KafkaSettings kafka,
      InputStream standardInput,
      BiFunction<String, InputSpec, Input> files) {
    if (Topic.isAddress(address)) {
      return new KafkaInput(Topic.parse(address, kafka.properties()), spec, kafka);
    }
    try {
      if (address.equals("-")) {
        return new PipeInput("standard input", standardInput, spec);
      }
      if (address.startsWith("socket://")) {
        return new PipeInput(address, connect(address), spec);
      }
      if (isNamedPipe(address)) {
        return new PipeInput(address, new FileInputStream(address), spec);
      }
    } catch (IOException | BadInput e) {
      throw new BadInput(
          (e instanceof BadInput ? "" : "cannot read ")
              + (address.equals("-") ? "standard input" : address)
              + ": "
              + e.getMessage(),
          e);
    }
    return files.apply(address, spec);
  }

  /** Whether the input can be read only once, and only in this process. */
  public static boolean isPipe(String address) {
    return address.equals("-") || address.startsWith("socket://") || isNamedPipe(address);
  }

  private static boolean isNamedPipe(String address) {
    File file = new File(address);
    return file.exists() && !file.isFile() && !file.isDirectory();
  }

  private static InputStream connect(String address) throws IOException {
    Matcher parts = Pattern.compile("socket://(.+):(\\d{1,5})/?").matcher(address);
    if (!parts.matches() || Integer.parseInt(parts.group(2)) > 0xFFFF) {
      throw new BadInput("expected socket://HOST:PORT");
    }
    Socket socket = new Socket();
    socket.connect(
        new InetSocketAddress(parts.group(1), Integer.parseInt(parts.group(2))), CONNECT_MILLIS);
    return socket.getInputStream();
  }
}
