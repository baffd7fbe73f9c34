package dev.tidemark.internal.format.parse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Format;
import dev.tidemark.internal.format.Frame;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.format.json.JsonFormat;
import dev.tidemark.internal.format.text.Cells;
import dev.tidemark.internal.format.text.DelimitedFormat;
import dev.tidemark.internal.format.text.DelimitedSniffer;
import dev.tidemark.internal.format.text.LineFormat;
import dev.tidemark.internal.format.text.PatternFormat;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Limits;
import dev.tidemark.internal.record.Unreadable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Parses messages that each stand alone, as JSON, a line of a log or one delimited row, whatever
 * came before them.
 */
public final class MessageParser implements Parser {
  private static final int MOST_LAYOUTS = 64;

  private static final int LONGEST_RAW = 128 << 10;
  private final Charset charset;
  private final ReadOptions options;
  private final Selection selection;
  private final Predicate<String> isAttribute;
  private final List<Cells> candidates = new ArrayList<>();
  private final Map<LineFormat, RecordParser> logs = new LinkedHashMap<>();
  private final @Nullable RecordParser pattern;
  private final RecordParser json;

  /** By width and delimiter. */
  private final Map<Integer, RecordParser> delimited = new HashMap<>();

  public MessageParser(ReadOptions options, Selection selection) {
    this(options, selection, name -> false);
  }

  /** How these options read the messages that are not delimited. */
  public static Dialect dialectOf(ReadOptions options) {
    return Dialect.ofMessages(
        options.pattern() == null ? JsonFormat.LINES : new PatternFormat(options.pattern()),
        options);
  }

  /** The options that would make messages be read as these options read them. */
  public static List<String> readingOptions(ReadOptions options) {
    return dialectOf(options).asOptions(Objects.toString(options.encoding(), UTF_8.name()));
  }

  /** A field whose name passes the test is one of the frame's attributes, not part of its bytes. */
  public MessageParser(ReadOptions options, Selection selection, Predicate<String> isAttribute) {
    this.isAttribute = isAttribute;
    this.options = options;
    charset = options.encoding() == null ? UTF_8 : Charset.forName(options.encoding());
    this.selection = selection;
    String possible =
        options.delimiter() == null ? DelimitedSniffer.DELIMITERS : options.delimiter().toString();

    for (int i = 0; i < possible.length(); i++) {
      char delimiter = possible.charAt(i);
      candidates.add(DelimitedFormat.of(delimiter, options).cells());
    }
    json = parserOf(JsonFormat.LINES);
    pattern = options.pattern() == null ? null : parserOf(new PatternFormat(options.pattern()));
    for (LineFormat log : LineFormat.logs()) {
      if (!options.wantsColumns(selection)
          && selection.fields().stream()
              .allMatch(field -> isAttribute.test(field.names().get(0)) || log.has(field))) {
        logs.put(log, parserOf(log));
      }
    }
  }

  @Override
  public Parsed parse(Frame frame, long arrivalWatermark, long now) {
    frame.check();
    if (frame.typed() != null) {
      return requireNonNull(json.parse(frame, arrivalWatermark, now));
    }
    if (frame.size() > Limits.RECORD_BYTES) {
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
    if (options.comment() != null && new String(bytes, UTF_8).startsWith(options.comment())) {
      return new Parsed(null, true);
    }

    Frame message = frame.withBytes(length == bytes.length ? bytes : Arrays.copyOf(bytes, length));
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
    byte[] bytes = frame.bytes();
    return new String(bytes, 0, Math.min(bytes.length, LONGEST_RAW), charset);
  }

  private RecordParser parserFor(byte[] message) {
    if (pattern != null) {
      return pattern;
    }
    int first = 0;
    while (first < message.length - 1 && message[first] == ' ') {
      first++;
    }
    if (message[first] == '{') {
      return json;
    }
    for (Map.Entry<LineFormat, RecordParser> log : logs.entrySet()) {
      if (log.getKey().split(new String(message, UTF_8)) != null) {
        return log.getValue();
      }
    }
    Cells best = null;
    int most = 0;
    for (Cells candidate : candidates) {
      // Without its delimiter a row has one cell at most, which is settled below.
      int count = candidate.mayDivide(message) ? candidate.countIn(message) : 0;
      if (count > Math.max(most, 1)) {
        most = count;
        best = candidate;
      }
    }
    if (best != null) {
      return parserFor(best.delimiter(), most);
    }
    return candidates.stream()
        .filter(candidate -> candidate.countIn(message) > 0)
        .findFirst()
        .map(candidate -> parserFor(candidate.delimiter(), 1))
        .orElseGet(() -> parserFor(options.delimiter() == null ? ',' : options.delimiter(), 0));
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
                  DelimitedFormat.of(delimiter, options)
                      .withColumns(
                          DelimitedFormat.unnamedColumns(width, options, selection), 0, -1)));
    } catch (BadInput e) {
      throw new Unreadable("not JSON, and as delimited text it has " + e.getMessage());
    }
  }

  private RecordParser parserOf(Format format) {
    Dialect dialect = Dialect.ofMessages(format, options);
    return new RecordParser(
        dialect, selection, new AttributeReader(dialect.fields(), isAttribute), null);
  }
}
