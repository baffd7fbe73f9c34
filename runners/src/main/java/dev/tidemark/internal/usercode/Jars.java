package dev.tidemark.internal.usercode;

import dev.tidemark.internal.console.Scratch;
import dev.tidemark.internal.record.BadInput;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.ZipException;

/** The jars that hold a job's code. */
public final class Jars {
  private Jars() {}

  /** A jar as it is, or a folder of classes as a jar that lasts as long as this process. */
  public static Path of(Path entry) throws IOException {
    if (!Files.isDirectory(entry)) {
      return entry;
    }
    Path jar = Files.createTempFile(Scratch.folder(), "tidemark-job", ".jar");
    jar.toFile().deleteOnExit();
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), new Manifest());
        Stream<Path> files = Files.walk(entry)) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        String name = entry.relativize(file).toString().replace(File.separatorChar, '/');
        if (!name.equals(JarFile.MANIFEST_NAME)) {
          out.putNextEntry(new JarEntry(name));
          Files.copy(file, out);
        }
      }
    }
    return jar;
  }

  /** Where a class was loaded from. */
  public static Path locationOf(Class<?> type) {
    return Path.of(URI.create(type.getProtectionDomain().getCodeSource().getLocation().toString()));
  }

  /** Tidemark and whatever else this program was started with. */
  public static List<Path> classPath() throws IOException {
    Path own = locationOf(Jars.class);
    List<Path> all =
        withLibraries(
            Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !entry.isEmpty())
                .map(Path::of)
                .filter(Files::exists)
                .toList());
    // Under Flink's client the class path is Flink's, and our jar is not on it.
    return all.contains(own) ? all : List.of(own);
  }

  /** The entries, and the libraries that their manifests name. */
  static List<Path> withLibraries(List<Path> entries) throws IOException {
    Set<Path> all = new LinkedHashSet<>();
    Deque<Path> todo = new ArrayDeque<>(entries);
    while (!todo.isEmpty()) {
      Path entry = todo.remove().toAbsolutePath().normalize();
      if (all.add(entry) && !Files.isDirectory(entry)) {
        librariesOf(entry).filter(Files::exists).forEach(todo::add);
      }
    }
    return List.copyOf(all);
  }

  private static Stream<Path> librariesOf(Path jar) throws IOException {
    try (JarFile open = new JarFile(jar.toFile())) {
      Manifest manifest = open.getManifest();
      String listed =
          manifest == null
              ? null
              : manifest.getMainAttributes().getValue(Attributes.Name.CLASS_PATH);
      return listed == null || listed.isBlank()
          ? Stream.empty()
          : Arrays.stream(listed.strip().split("\\s+"))
              .map(jar.toUri()::resolve)
              .filter(library -> "file".equals(library.getScheme()))
              .map(Path::of);
    } catch (ZipException e) {
      throw new BadInput(jar + " is not a jar", e);
    }
  }

  static List<String> classNames(Path jar) throws IOException {
    try (JarFile open = new JarFile(jar.toFile())) {
      return open.stream()
          .map(JarEntry::getName)
          .filter(name -> name.endsWith(".class"))
          .map(name -> name.substring(0, name.length() - ".class".length()).replace('/', '.'))
          .toList();
    }
  }
}
