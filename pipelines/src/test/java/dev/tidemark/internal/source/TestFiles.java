package dev.tidemark.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.format.Quoting;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.spelling.Conventions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.rules.TemporaryFolder;

/** Writes an input to a file and reads it as a job would, with options as on the command line. */
final class TestFiles extends TemporaryFolder {
  Path write(byte[] bytes) throws IOException {
    return Files.write(newFile().toPath(), bytes);
  }

  Reading read(byte[] bytes, String... options) throws IOException {
    Map<String, List<String>> given = new HashMap<>();
    for (int i = 0; i < options.length; i += 2) {
      given.computeIfAbsent(options[i], unused -> new ArrayList<>()).add(options[i + 1]);
    }
    Function<String, String> one = name -> given.containsKey(name) ? given.get(name).get(0) : null;
    Selection selection =
        new Selection(
            List.of(Selection.Field.of("--key", requireNonNullElse(one.apply("--key"), "k"))),
            Selection.Field.of("--time", requireNonNullElse(one.apply("--time"), "t")),
            null,
            false,
            null,
            given.getOrDefault("--where", List.of()).stream().map(Selection.Where::parse).toList(),
            List.of());
    Conventions conventions =
        new Conventions(
            one.apply("--time-format"),
            ZoneId.of(requireNonNullElse(one.apply("--zone"), "Z")),
            null,
            null,
            null,
            given.containsKey("--year") ? Integer.valueOf(one.apply("--year")) : null);
    Quoting quoting =
        given.containsKey("--quote")
            ? new Quoting(
                one.apply("--quote").equals("none")
                    ? Quoting.NO_MARK
                    : one.apply("--quote").charAt(0),
                null)
            : Quoting.DETECT;
    ReadOptions format =
        new ReadOptions(
            null,
            null,
            null,
            0,
            List.of(),
            conventions,
            quoting,
            one.apply("--comment"),
            given.getOrDefault("--null", List.of()),
            one.apply("--pattern"),
            one.apply("--records"),
            one.apply("--member"));
    Path file = write(bytes);
    Reading whole = Reading.of(file, selection, format, Long.MAX_VALUE);
    assertEquals(
        "in parts",
        whole.keysAndTimes(),
        Reading.of(file, selection, format, Math.max(1, bytes.length / 5)).keysAndTimes());
    return whole;
  }

  Reading read(String text, String... options) throws IOException {
    return read(text.getBytes(UTF_8), options);
  }

  List<String> lines(String text, String... options) throws IOException {
    return read(text, options).keysAndTimes();
  }

  String refusal(byte[] bytes, String... options) {
    return assertThrows(BadInput.class, () -> read(bytes, options)).getMessage();
  }

  String refusal(String text, String... options) {
    return refusal(text.getBytes(UTF_8), options);
  }
}
