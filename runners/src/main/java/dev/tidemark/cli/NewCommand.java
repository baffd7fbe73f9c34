package dev.tidemark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.console.Terminal;
import dev.tidemark.internal.files.Durable;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "new",
    description = "Write a Maven project with a job, a script and a test.",
    footer = {"", "Example:", "  tidemark new big-spenders"})
final class NewCommand extends Subcommand {
  private static final String MAIN = "src/main/java/@package@/";
  private static final String TEST = "src/test/java/@package@/";

  /** Where each template goes. */
  private static final Map<String, String> FILES =
      Map.of(
          "pom.xml", "pom.xml",
          "README.md", "README.md",
          "gitignore", ".gitignore",
          "payments.csv", "payments.csv",
          "Job.java", MAIN + "@Job@.java",
          "JobTest.java", TEST + "@Job@Test.java",
          "script.yaml", "src/test/scripts/over-the-limit.yaml");

  @Parameters(paramLabel = "NAME", description = "A new folder, after which the job is named.")
  Path folder = Path.of("");

  @Override
  int run(Terminal terminal) throws IOException {
    String name = Objects.toString(folder.toAbsolutePath().normalize().getFileName(), "");
    if (!name.matches("[A-Za-z][A-Za-z0-9]*([-_.][A-Za-z0-9]+)*")) {
      throw new BadInput(
          "a project's name starts with a letter, and has letters, digits and '-', but was '"
              + name
              + "'");
    }
    if (Files.isRegularFile(folder) || !Durable.list(folder).isEmpty()) {
      throw new BadInput(folder + " already exists, and is never overwritten");
    }
    Map<String, String> words = wordsFor(name);
    for (Map.Entry<String, String> file : FILES.entrySet()) {
      Path path = folder.resolve(fill(file.getValue(), words));
      Durable.createFolders(requireNonNull(path.toAbsolutePath().getParent()));
      try (InputStream template =
          NewCommand.class.getResourceAsStream("new/" + file.getKey() + ".txt")) {
        Files.writeString(path, fill(new String(template.readAllBytes(), UTF_8), words));
      }
    }
    terminal.say(
        "tidemark: wrote "
            + folder
            + "; open it in your IDE, or run 'mvn verify' in it. Its README says how to run the job.");
    return 0;
  }

  private static Map<String, String> wordsFor(String name) throws IOException {
    String job =
        Stream.of(name.split("[-_.]", -1))
            .map(word -> word.substring(0, 1).toUpperCase(Locale.ROOT) + word.substring(1))
            .collect(Collectors.joining());
    String jar = ownJar();
    return Map.of(
        "name",
        name,
        "package",
        "jobs",
        // The ending keeps it from being the name of a class that it imports.
        "Job",
        job.matches(".+Job") && !job.equals("TwoInputJob") ? job : job + "Job",
        "version",
        new Main.Version().getVersion()[0].split(" ", -1)[1],
        "source",
        jar == null
            ? ""
            : "\n      <!-- The jar that wrote this project. With the library in a Maven repository, drop these two lines. -->"
                + "\n      <scope>system</scope>\n      <systemPath>"
                + jar.replace("&", "&amp;").replace("<", "&lt;")
                + "</systemPath>");
  }

  /** Null unless this program is one jar with all its libraries. */
  private static @Nullable String ownJar() {
    try {
      java.net.URI own =
          NewCommand.class.getProtectionDomain().getCodeSource().getLocation().toURI();
      return own.equals(Pipeline.class.getProtectionDomain().getCodeSource().getLocation().toURI())
          ? Path.of(own).toString()
          : null;
    } catch (URISyntaxException e) {
      return null;
    }
  }

  private static String fill(String template, Map<String, String> words) {
    return Pattern.compile("@(\\w+)@")
        .matcher(template)
        .replaceAll(
            word -> Matcher.quoteReplacement(words.getOrDefault(word.group(1), word.group())));
  }
}
