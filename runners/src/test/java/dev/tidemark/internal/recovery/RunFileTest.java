package dev.tidemark.internal.recovery;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.util.Map;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class RunFileTest {
  @Rule public final TemporaryFolder temporary = new TemporaryFolder();

  @Test
  public void theFirstFormatIsRead() throws IOException {
    assertEquals(
        new RunFile(1, "r", Map.of("the job", "join"), "topic out", Map.of("per key", 1L), "s", 2),
        read(
            """
            {"format": 1, "run": "r", "meaning": {"the job": "join"}, "output": "topic out",
             "pinned": {"per key": 1}, "savepoint": "s", "savepointAttempt": 2}"""));
  }

  @Test
  public void anUnknownFormatIsRefusedBeforeItsFieldsAreRead() {
    for (int format : new int[] {0, RunFile.FORMAT + 1}) {
      assertThat(
          assertThrows(BadInput.class, () -> read("{\"format\": " + format + ", \"new\": 1}"))
              .getMessage(),
          containsString("has format " + format));
    }
  }

  private RunFile read(String content) throws IOException {
    Location folder = Locations.of(temporary.newFolder().toString());
    folder.resolve(RunFile.NAME).writeLine(content);
    return RunFile.in(folder).orElseThrow();
  }
}
