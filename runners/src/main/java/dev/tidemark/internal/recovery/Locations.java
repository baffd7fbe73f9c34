package dev.tidemark.internal.recovery;

import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.files.Location;
import dev.tidemark.internal.flink.Submission;
import dev.tidemark.internal.flink.SyncingFileSystem;
import dev.tidemark.internal.input.Inputs;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.source.FileFinder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.FileSystemFactory;
import org.apache.flink.core.fs.UnsupportedFileSystemSchemeException;
import org.apache.flink.core.plugin.PluginManager;
import org.apache.flink.core.plugin.PluginUtils;

/** Finds what a path or URI names. */
public final class Locations {
  // Flink keeps its file systems in a static registry, which its own client has filled already.
  private static boolean localLoaded;
  private static boolean pluginsLoaded;

  private Locations() {}

  /** The files at an input's address. Throws {@link BadInput} for one that is not known. */
  public static FileFinder finder(String address) {
    Matcher scheme = Pattern.compile("(jdbc:)?[a-zA-Z][\\w+.-]+://").matcher(address);
    if (!scheme.lookingAt()) {
      return FileFinder.of(address, FileFinder::local);
    }
    if (!isFileSystem(scheme.group())) {
      throw Inputs.unknown(address);
    }
    return FileFinder.of(address, Locations::of);
  }

  /** Whether Flink has a file system for a scheme such as {@code s3://}. */
  public static boolean isFileSystem(String scheme) {
    if (!scheme.matches("[a-zA-Z][\\w+.-]+://")) {
      return false;
    }
    try {
      var unused = of(scheme + "/");
      return true;
    } catch (BadInput e) {
      return e.getCause() instanceof LinkageError;
    } catch (RuntimeException e) {
      // It is there, and wants a bucket or a host.
      return true;
    }
  }

  public static Location of(String address) {
    boolean local = address.startsWith("file:") || !address.matches("[a-zA-Z][\\w+.-]+://.*");
    if (!Submission.underFlinkClient()) {
      loadFileSystems(!local);
    }
    if (local) {
      return LocalLocation.of(Path.of(address.replaceFirst("^file:(//)?", "")));
    }
    org.apache.flink.core.fs.Path path = new org.apache.flink.core.fs.Path(address);
    try {
      path.getFileSystem();
    } catch (UnsupportedFileSystemSchemeException e) {
      if (e.getCause() instanceof LinkageError missing) {
        throw new BadInput("the Flink plugin for " + address + " is incomplete: " + missing, e);
      }
      throw new BadInput(
          "no Flink file system for "
              + path.toUri().getScheme()
              + ":// is installed here; set FLINK_PLUGINS_DIR and FLINK_CONF_DIR to those of a Flink that has one, or submit with flink run",
          e);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot reach " + address, e);
    }
    return new FlinkLocation(path.toString());
  }

  private static synchronized void loadFileSystems(boolean withPlugins) {
    if (withPlugins ? pluginsLoaded : localLoaded) {
      return;
    }
    Configuration config =
        withPlugins ? GlobalConfiguration.loadConfiguration() : new Configuration();
    List<FileSystemFactory> factories = new ArrayList<>(List.of(new SyncingFileSystem.Factory()));
    if (withPlugins) {
      PluginUtils.createPluginManagerFromRootFolder(config)
          .load(FileSystemFactory.class)
          .forEachRemaining(factories::add);
    }
    FileSystem.initialize(
        config,
        new PluginManager() {
          @Override
          public <P> Iterator<P> load(Class<P> service) {
            return factories.stream().filter(service::isInstance).map(service::cast).iterator();
          }
        });
    localLoaded = true;
    pluginsLoaded = withPlugins;
  }
}
