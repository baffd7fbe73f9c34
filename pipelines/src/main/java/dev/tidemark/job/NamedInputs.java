package dev.tidemark.job;

/**
 * The inputs and tables that a job has named. Each gets an option of its name, and every field and
 * format option with its name in front: {@code --orders}, {@code --orders-key}, {@code
 * --orders-zone}. Tidemark implements this interface, and may add methods to it.
 */
public interface NamedInputs {
  /** An input for {@link JobContext#input(String)}. A job that names any has no {@code --input}. */
  Fields stream(String name);

  /**
   * A file without times for {@link JobContext#table}, in which rows are looked up by their key.
   */
  Fields table(String name);
}
