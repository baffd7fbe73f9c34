package dev.tidemark.internal.usercode;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.job.Job;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A job that a user wrote, loaded.
 *
 * @param jars its code and libraries, unless they are on this program's own class path
 */
public record UserJob(Job job, List<Path> jars) {
  /**
   * Loads a job.
   *
   * @param name a source file, or the name of a class in the jars
   * @param base the folder in which a relative path is looked for first
   */
  public static UserJob load(String name, List<String> jars, Path base) throws IOException {
    List<Path> code = libraries(jars, base);
    if (!name.endsWith(".java")) {
      return new UserJob(create(classNamed(name, loaderOf(code))), code);
    }
    List<Path> classPath = Stream.concat(Jars.classPath().stream(), code.stream()).toList();
    code.add(0, new SourceFile(find(name, base)).compile(classPath));
    return new UserJob(create(onlyJobIn(code.get(0), loaderOf(code), name)), code);
  }

  /**
   * A job that a program has made itself. Under {@code java FILE.java} only its source can be sent
   * to workers.
   */
  public static UserJob of(Job job) throws IOException {
    if (job.getClass().getClassLoader() == UserJob.class.getClassLoader()) {
      return new UserJob(job, List.of());
    }
    Path location = Jars.locationOf(job.getClass());
    return new UserJob(
        job,
        List.of(
            location.toString().endsWith(".java")
                ? new SourceFile(location).compile(Jars.classPath())
                : Jars.of(location)));
  }

  /** The given jars or folders, and those that their manifests name, all as jars. */
  public static List<Path> libraries(List<String> jars, Path base) throws IOException {
    List<Path> given = new ArrayList<>();
    for (String jar : jars) {
      Path found = find(jar, base);
      if (!Files.exists(found)) {
        throw new BadInput("no such file: " + jar);
      }
      given.add(found);
    }
    List<Path> code = new ArrayList<>();
    for (Path entry : Jars.withLibraries(given)) {
      code.add(Jars.of(entry));
    }
    return code;
  }

  /** Where the classes of a job and of its libraries are found. */
  public ClassLoader loader() throws IOException {
    ClassLoader own = job.getClass().getClassLoader();
    return own == UserJob.class.getClassLoader() && !jars.isEmpty() ? loaderOf(jars) : own;
  }

  private static Path find(String path, Path base) {
    return Files.exists(base.resolve(path)) ? base.resolve(path) : Path.of(path);
  }

  /** It stays open, since the engine's threads can outlive the run by a moment. */
  private static ClassLoader loaderOf(List<Path> jars) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Path jar : jars) {
      urls.add(jar.toUri().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), UserJob.class.getClassLoader());
  }

  private static Class<?> classNamed(String name, ClassLoader loader) {
    try {
      return Class.forName(name, false, loader);
    } catch (ClassNotFoundException e) {
      throw new BadInput(
          "there is no class '"
              + name
              + "'; name a .java file, or a class with its package and --jar FILE",
          e);
    } catch (LinkageError e) {
      throw new BadInput("cannot load the class '" + name + "': " + e, e);
    }
  }

  private static Class<?> onlyJobIn(Path jar, ClassLoader loader, String file) throws IOException {
    List<Class<?>> jobs =
        Jars.classNames(jar).stream()
            .<Class<?>>map(name -> classNamed(name, loader))
            .filter(
                type ->
                    Job.class.isAssignableFrom(type)
                        && !Modifier.isAbstract(type.getModifiers())
                        && !type.isAnonymousClass())
            .toList();
    List<Class<?>> main =
        jobs.size() == 1
            ? jobs
            : jobs.stream()
                .filter(
                    type ->
                        type.getEnclosingClass() == null && Modifier.isPublic(type.getModifiers()))
                .toList();
    if (main.size() != 1) {
      throw new BadInput(
          file
              + (jobs.isEmpty()
                  ? " has no class that implements " + Job.class.getName()
                  : " has several jobs; make only the one to run public"));
    }
    return main.get(0);
  }

  /** Makes a job with its constructor without arguments. */
  public static Job create(Class<?> type) {
    if (!Job.class.isAssignableFrom(type)) {
      throw new BadInput(type.getName() + " does not implement " + Job.class.getName());
    }
    try {
      Constructor<?> constructor = type.getDeclaredConstructor();
      constructor.setAccessible(true);
      return (Job) constructor.newInstance();
    } catch (InvocationTargetException | ExceptionInInitializerError e) {
      throw new BadInput(
          "cannot make a " + type.getName() + ": " + e.getCause() + whereIn(type, e.getCause()), e);
    } catch (ReflectiveOperationException e) {
      throw new BadInput(type.getName() + " needs a constructor without arguments", e);
    }
  }

  private static String whereIn(Class<?> type, @Nullable Throwable failure) {
    return Stream.ofNullable(failure)
        .flatMap(cause -> Arrays.stream(cause.getStackTrace()))
        .filter(frame -> frame.getClassName().equals(type.getName()))
        .findFirst()
        .map(frame -> " at " + frame.getFileName() + ":" + frame.getLineNumber())
        .orElse("");
  }

  /**
   * Whether a class is in the job's package or below it; for a job without a package, whether it
   * has none either.
   */
  public boolean isOwnClass(String name) {
    String own = job.getClass().getPackageName();
    return own.isEmpty() ? !name.contains(".") : name.startsWith(own + ".");
  }
}
