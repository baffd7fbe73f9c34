package dev.tidemark.internal.recovery;

import dev.tidemark.internal.flink.Submission;
import dev.tidemark.internal.flink.SyncingFileSystem;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.sink.LocalLocation;
import dev.tidemark.internal.sink.Location;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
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
