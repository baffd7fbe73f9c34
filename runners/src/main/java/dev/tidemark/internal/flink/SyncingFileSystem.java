package dev.tidemark.internal.flink;

import dev.tidemark.internal.files.Durable;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.FileSystemFactory;
import org.apache.flink.core.fs.Path;
import org.apache.flink.core.fs.RecoverableFsDataOutputStream;
import org.apache.flink.core.fs.RecoverableWriter;
import org.apache.flink.core.fs.local.LocalDataOutputStream;
import org.apache.flink.core.fs.local.LocalFileSystem;
import org.apache.flink.core.fs.local.LocalRecoverableWriter;

/**
 * The local disk for the embedded engine. Flink's own does not sync a checkpoint's files or
 * folders, so a power cut could take the checkpoint and leave the output that it released.
 */
public final class SyncingFileSystem extends LocalFileSystem {
  public static final class Factory implements FileSystemFactory {
    @Override
    public String getScheme() {
      return "file";
    }

    @Override
    public FileSystem create(URI uri) {
      return new SyncingFileSystem();
    }
  }

  @Override
  public boolean mkdirs(Path folder) throws IOException {
    Durable.createFolders(pathToFile(folder).toPath());
    return true;
  }

  @Override
  public FSDataOutputStream create(Path path, WriteMode mode) throws IOException {
    super.create(path, mode).close();
    File file = pathToFile(path);
    return new LocalDataOutputStream(file) {
      private final AtomicBoolean closed = new AtomicBoolean();

      @Override
      public void close() throws IOException {
        if (!closed.getAndSet(true)) {
          try (Closeable stream = super::close) {
            flush();
            sync();
            syncFolderOf(file);
          }
        }
      }
    };
  }

  /** Writes a checkpoint's metadata, which Flink syncs and then renames. */
  @Override
  public LocalRecoverableWriter createRecoverableWriter() {
    return new LocalRecoverableWriter(this) {
      @Override
      public RecoverableFsDataOutputStream open(Path path) throws IOException {
        mkdirs(path.getParent());
        return new Draft(super.open(path), pathToFile(path));
      }
    };
  }

  private static void syncFolderOf(File file) throws IOException {
    Durable.syncFolder(file.getAbsoluteFile().toPath().resolveSibling(""));
  }

  private static final class Draft extends RecoverableFsDataOutputStream {
    private final RecoverableFsDataOutputStream out;
    private final File target;

    Draft(RecoverableFsDataOutputStream out, File target) {
      this.out = out;
      this.target = target;
    }

    @Override
    public Committer closeForCommit() throws IOException {
      return new SyncedRename(out.closeForCommit(), target);
    }

    @Override
    public void write(int value) throws IOException {
      out.write(value);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
      out.write(bytes, from, length);
    }

    @Override
    public long getPos() throws IOException {
      return out.getPos();
    }

    @Override
    public void flush() throws IOException {
      out.flush();
    }

    @Override
    public void sync() throws IOException {
      out.sync();
    }

    @Override
    public RecoverableWriter.ResumeRecoverable persist() throws IOException {
      return out.persist();
    }

    @Override
    public void close() throws IOException {
      out.close();
    }
  }

  private record SyncedRename(RecoverableFsDataOutputStream.Committer rename, File file)
      implements RecoverableFsDataOutputStream.Committer {
    @Override
    public void commit() throws IOException {
      rename.commit();
      syncFolderOf(file);
    }

    @Override
    public void commitAfterRecovery() throws IOException {
      rename.commitAfterRecovery();
      syncFolderOf(file);
    }

    @Override
    public RecoverableWriter.CommitRecoverable getRecoverable() {
      return rename.getRecoverable();
    }
  }
}
