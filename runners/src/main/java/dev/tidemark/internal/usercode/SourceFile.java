package dev.tidemark.internal.usercode;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tidemark.internal.console.Scratch;
import dev.tidemark.internal.record.BadInput;
import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import javax.tools.JavaCompiler;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.apache.commons.io.file.PathUtils;

/** One Java file, compiled into a jar. As with {@code java FILE.java}, it may have any name. */
final class SourceFile extends SimpleJavaFileObject {
  private final Path file;

  SourceFile(Path file) {
    super(file.toUri(), Kind.SOURCE);
    this.file = file;
  }

  @Override
  public String getName() {
    return file.toString();
  }

  @Override
  public boolean isNameCompatible(String simpleName, Kind kind) {
    return kind == Kind.SOURCE;
  }

  @Override
  public CharSequence getCharContent(boolean ignoreEncodingErrors) throws IOException {
    return textOf(Files.readAllBytes(file));
  }

  /** Editors on Windows add a byte-order mark, which the compiler would refuse. */
  private String textOf(byte[] bytes) {
    boolean wide = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE;
    try {
      return (wide ? StandardCharsets.UTF_16 : UTF_8)
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes))
          .toString()
          .replaceFirst("^\uFEFF", "");
    } catch (CharacterCodingException e) {
      throw new BadInput(file + " is not UTF-8 text; save it as that", e);
    }
  }

  /** Returns a temporary jar of the classes. */
  Path compile(List<Path> classPath) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new BadInput("no such file: " + file);
    }
    var unused = getCharContent(false);
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    if (compiler == null) {
      throw new BadInput(
          "running a source file needs a JDK, and this Java has no compiler; use --jar");
    }
    Path classes = Files.createTempDirectory(Scratch.folder(), "tidemark-classes");
    try {
      StringWriter diagnostics = new StringWriter();
      List<String> options =
          List.of(
              "-d",
              classes.toString(),
              "-g",
              "-proc:none",
              "-implicit:none",
              "-sourcepath",
              "",
              "-Xlint:-options",
              "-source",
              "17",
              "-target",
              "17",
              "-cp",
              classPath.stream()
                  .map(Path::toString)
                  .collect(Collectors.joining(File.pathSeparator)));
      if (!compiler.getTask(diagnostics, null, null, options, null, List.of(this)).call()) {
        throw new CompileFailure(diagnostics.toString());
      }
      return Jars.of(classes);
    } finally {
      PathUtils.deleteDirectory(classes);
    }
  }
}
