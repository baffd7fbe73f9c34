package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.record.spelling.Conventions;
import dev.tidemark.internal.record.spelling.Epochs;
import dev.tidemark.internal.record.spelling.ValueReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to read the records of one input, and where the first of them starts.
 *
 * @param options those given, with the conventions that the input has settled
 * @param implied the values of the fields that the records themselves lack
 */
public record Dialect(
    Format format,
    String charset,
    ReadOptions options,
    Epochs epochs,
    long offset,
    long line,
    Map<String, String> implied)
    implements Serializable {
  public static Dialect ofMessages(Format format, ReadOptions options) {
    return new Dialect(format, UTF_8.name(), options, Epochs.ANY, 0, 1, Map.of());
  }

  public Conventions conventions() {
    return options.conventions();
  }

  public Dialect with(String newCharset, Conventions newConventions, Epochs newEpochs) {
    return new Dialect(
        format, newCharset, options.with(newConventions), newEpochs, offset, line, implied);
  }

  public Dialect implying(Map<String, String> values) {
    return new Dialect(format, charset, options, epochs, offset, line, values);
  }

  /** What the position of a record counts. */
  public String positionUnit() {
    return format.positionUnit();
  }

  /** The records of an input, given from its first byte. */
  public Framer framer(InputStream in) throws IOException {
    return framer(in, offset, line);
  }

  /** The same from where an earlier framer had got to. */
  public Framer framer(InputStream in, long fromOffset, long fromLine) throws IOException {
    Framer framer =
        format.framerAt(
            in,
            format.canStartAnywhere() ? new Cut(fromOffset, fromLine) : new Cut(offset, line),
            options.comment());
    boolean more = true;
    while (more && framer.line() < fromLine) {
      more = framer.next() != null;
    }
    return framer;
  }

  public ValueReader values() {
    return ValueReader.of(conventions(), format.suggestsDecimalComma());
  }

  public FieldReader fields() {
    List<String> markers =
        Stream.concat(options.nulls().stream(), format.nullMarkers().stream()).toList();
    FieldReader fields =
        implied.isEmpty() ? format.fields() : new ImpliedFields(format.fields(), implied);
    return markers.isEmpty() ? fields : new NullMarkers(fields, Set.copyOf(markers));
  }

  /** The options that would make an input be read this way. */
  public List<String> asOptions(String sourceEncoding) {
    List<String> words = new ArrayList<>();
    BiConsumer<String, @Nullable Object> add =
        (option, value) -> {
          if (value != null) {
            words.addAll(
                List.of(
                    option,
                    value instanceof Enum
                        ? value.toString().toLowerCase(Locale.ROOT)
                        : value.toString()));
          }
        };
    add.accept("--member", options.member());
    add.accept("--encoding", format.isText() ? sourceEncoding : null);
    words.addAll(format.asOptions());
    add.accept(
        "--skip-lines",
        options.skipLines() == 0 || words.contains("--skip-lines") ? null : options.skipLines());
    add.accept("--comment", options.comment());
    options.nulls().forEach(marker -> add.accept("--null", marker));
    Conventions conventions = conventions();
    add.accept("--date-order", conventions.dateOrder());
    add.accept("--decimal", conventions.decimal());
    add.accept("--clock-change", conventions.clockChange());
    add.accept("--time-format", conventions.timeFormat());
    add.accept("--year", conventions.year());
    add.accept(
        "--zone", conventions.zone().equals(ZoneOffset.UTC) ? "UTC" : conventions.zone().getId());
    return words;
  }
}
