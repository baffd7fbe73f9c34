package dev.tidemark.internal.format.detect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.format.Cut;
import dev.tidemark.internal.format.Dialect;
import dev.tidemark.internal.format.Framer;
import dev.tidemark.internal.format.Quoting;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Rows;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.spelling.Conventions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class FileSurveyTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private static List<Cut> cutsOfAScan(Dialect dialect, byte[] text, long partBytes)
      throws IOException {
    List<Cut> cuts = new ArrayList<>(List.of(new Cut(dialect.offset(), dialect.line())));
    Framer framer = dialect.framer(new ByteArrayInputStream(text));
    while (framer.next() != null) {
      if (framer.offset() - cuts.get(cuts.size() - 1).offset() >= partBytes) {
        cuts.add(new Cut(framer.offset(), framer.line()));
      }
    }
    return cuts;
  }

  private static String record(Random random, int kind) {
    return switch (kind) {
      case 0 -> Rows.row(random, ',', "xyz");
      case 1 -> Rows.row(random, ',', Rows.DAMAGE);
      case 2 -> "a,\"b,\"\"" + "\nc,\"\"d\"\",e".repeat(random.nextInt(9)) + "\",f";
      case 3 -> "{\"k\":\"" + "x".repeat(random.nextInt(50)) + "\"}";
      default -> "{\n\"k\": \"x\",\n\"t\": {}\n}";
    };
  }

  @Test
  public void itCutsAFileWhereAScanOfItsRecordsDoes() throws IOException {
    Random random = new Random(1);
    Selection key =
        new Selection(
            List.of(Selection.Field.of("key", "k")), null, null, false, null, List.of(), List.of());
    for (int round = 0; round < 60; round++) {
      int kind = round % 5;
      String lineEnd = List.of("\n", "\r\n", "\r").get(round % 3);
      StringBuilder text = new StringBuilder(round % 4 == 0 ? "\u00ef\u00bb\u00bf" : "");
      text.append(kind < 3 ? "k,t,v" + lineEnd : "");
      for (int row = 0; row < 5000; row++) {
        text.append(
                row > 9 && random.nextInt(50) == 0
                    ? random.nextBoolean() ? "" : "#,\""
                    : record(random, kind))
            .append(lineEnd);
      }
      byte[] bytes =
          text.append(random.nextBoolean() ? "no,line,break" : "").toString().getBytes(ISO_8859_1);
      Path file = Files.write(folder.newFile().toPath(), bytes);
      ReadOptions options =
          new ReadOptions(
              "ISO-8859-1",
              kind < 3 ? ',' : null,
              null,
              0,
              List.of(),
              Conventions.DETECT,
              new Quoting('"', false),
              random.nextBoolean() ? "#" : null,
              List.of(),
              null,
              null,
              null);
      Dialect dialect =
          DetectedFormat.ofFile(LocalLocation.of(file), options, key, Long.MAX_VALUE, List.of())
              .dialect();
      long partBytes =
          round % 7 == 0 ? bytes.length - dialect.offset() : 2000 + random.nextInt(100_000);
      int stretchBytes = 3000 + random.nextInt(150_000);
      FileSurvey survey = new FileSurvey(LocalLocation.of(file), dialect, stretchBytes);
      assertEquals(
          "round " + round, cutsOfAScan(dialect, bytes, partBytes), survey.cuts(partBytes));
      assertEquals(kind != 1, survey.isAscii());
      assertEquals(
          kind != 1, new FileSurvey(LocalLocation.of(file), dialect, stretchBytes).isAscii());
    }
  }
}
