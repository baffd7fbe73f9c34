package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Parses messages that each stand alone, as JSON or as one delimited row, whatever came before
 * them.
 */
public final class MessageParser implements Parser {
  private static final int MOST_LAYOUTS = 64;
  private static final int LONGEST_RAW = 128 << 10;
  private final Charset charset;
  private final ReadOptions options;
  private final Selection selection;
  private final Map<Layout, RecordParser> parsers = new HashMap<>();

  public MessageParser(ReadOptions options, Selection selection) {
    this.options = options;
    charset = options.encoding() == null ? UTF_8 : Charset.forName(options.encoding());
    this.selection = selection;
  }

  @Override
  public Parsed parse(Frame frame, long arrivalWatermark, long now) {
    if (frame.problem() != null) {
      throw new Unreadable(frame.problem());
    }
    if (frame.bytes().length > Limits.RECORD_BYTES) {
      throw new Unreadable(Limits.RECORD_TOO_LONG);
    }
    byte[] bytes =
        options.encoding() == null
            ? frame.bytes()
            : new String(frame.bytes(), charset).getBytes(UTF_8);
    int length = bytes.length;
    while (length > 0 && (bytes[length - 1] == '\n' || bytes[length - 1] == '\r')) {
      length--;
    }
    Frame message =
        new Frame(
            length == bytes.length ? bytes : Arrays.copyOf(bytes, length), frame.position(), null);
    Parsed parsed =
        length == 0
            ? null
            : parserFor(layoutOf(message.bytes())).parse(message, arrivalWatermark, now);
    if (parsed == null) {
      throw new Unreadable("the message is empty");
    }
    return parsed;
  }

  /**
   * Only the start of a long one, which once escaped might not fit in a topic; its offset leads to
   * the rest.
   */
  @Override
  public String raw(Frame frame) {
    return new String(frame.bytes(), 0, Math.min(frame.bytes().length, LONGEST_RAW), charset);
  }

  public Layout layoutOf(byte[] message) {
    int first = 0;
    while (first < message.length - 1 && message[first] == ' ') {
      first++;
    }
    if (message.length == 0 || message[first] == '{') {
      return Layout.JSON_LINES;
    }
    char best = ',';
    int most = 0;
    for (char delimiter :
        (options.delimiter() == null ? "\t;|," : options.delimiter().toString()).toCharArray()) {
      int count = Sniffer.cellsOf(message, delimiter).size();
      if (count > most) {
        most = count;
        best = delimiter;
      }
    }
    return new Layout(
        Layout.Syntax.DELIMITED, best, Sniffer.unnamedColumns(most, options, selection), false);
  }

  private RecordParser parserFor(Layout layout) {
    if (parsers.size() > MOST_LAYOUTS) {
      parsers.clear();
    }
    try {
      return parsers.computeIfAbsent(
          layout,
          known ->
              new RecordParser(
                  new Dialect(known, UTF_8.name(), options.conventions(), 0, 0), selection));
    } catch (BadInput e) {
      throw new Unreadable("not JSON, and as delimited text it has " + e.getMessage());
    }
  }
}
