package dev.tidemark.cli;

import static org.junit.Assume.assumeTrue;

import dev.tidemark.internal.engine.Engine;
import java.nio.file.Path;
import java.util.List;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

@RunWith(Parameterized.class)
public class ScriptsTest {
  private static final Path SCRIPTS = Outcome.ROOT.resolve("testdata/scripts");
  @Parameterized.Parameter public Path script;

  @Parameterized.Parameters(name = "{0}")
  public static List<Path> scripts() {
    return Scripts.find(SCRIPTS).stream().map(SCRIPTS::relativize).toList();
  }

  @Test
  public void onTheDirectRunner() throws Exception {
    Scripts.assertPasses(SCRIPTS.resolve(script));
  }

  @Test
  public void onFlink() throws Exception {
    assumeTrue(
        "only the direct runner lets a script move the clock",
        Scripts.read(SCRIPTS.resolve(script)).runsOn(Engine.Runner.FLINK));
    Scripts.assertPassesOnFlink(SCRIPTS.resolve(script));
  }
}
