package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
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
  private final List<Cells> candidates;
  private final RecordParser json;

  /** By width and delimiter. */
  private final Map<Integer, RecordParser> delimited = new HashMap<>();

  public MessageParser(ReadOptions options, Selection selection) {
    this.options = options;
    charset = options.encoding() == null ? UTF_8 : Charset.forName(options.encoding());
    this.selection = selection;
    candidates =
        (options.delimiter() == null ? "\t;|," : options.delimiter().toString())
            .chars()
            .mapToObj(delimiter -> new Cells((char) delimiter))
            .toList();
    json = parserOf(Layout.JSON_LINES);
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
        length == 0 ? null : parserFor(message.bytes()).parse(message, arrivalWatermark, now);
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

  private RecordParser parserFor(byte[] message) {
    int first = 0;
    while (first < message.length - 1 && message[first] == ' ') {
      first++;
    }
    if (message[first] == '{') {
      return json;
    }
    char best = ',';
    int most = 0;
    for (Cells candidate : candidates) {
      int count = candidate.countIn(message);
      if (count > most) {
        most = count;
        best = candidate.delimiter();
      }
    }
    return parserFor(best, most);
  }

  private RecordParser parserFor(char delimiter, int width) {
    if (delimited.size() > MOST_LAYOUTS) {
      delimited.clear();
    }
    try {
      return delimited.computeIfAbsent(
          width << Byte.SIZE | delimiter,
          unused ->
              parserOf(
                  new Layout(
                      Layout.Syntax.DELIMITED,
                      delimiter,
                      Sniffer.unnamedColumns(width, options, selection),
                      false)));
    } catch (BadInput e) {
      throw new Unreadable("not JSON, and as delimited text it has " + e.getMessage());
    }
  }

  private RecordParser parserOf(Layout layout) {
    return new RecordParser(
        new Dialect(layout, UTF_8.name(), options.conventions(), 0, 0), selection);
  }
}
