package dev.tidemark.internal.job;

import dev.tidemark.internal.record.BadInput;
import dev.tidemark.job.Fields;
import dev.tidemark.job.Job;
import dev.tidemark.job.NamedInputs;
import dev.tidemark.job.TwoInputJob;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The inputs and tables that a job has named, in the order of their names. */
public final class DeclaredInputs implements NamedInputs {
  private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9-]{0,39}");

  /** Saved positions are numbered in this order, which the order of a job's lines cannot change. */
  private final Map<String, DeclaredFields> streams = new TreeMap<>();

  private final Map<String, DeclaredFields> tables = new TreeMap<>();

  public static DeclaredInputs of(Job job) {
    DeclaredInputs inputs = new DeclaredInputs();
    job.inputs(inputs);
    if (job instanceof TwoInputJob && !inputs.streams.isEmpty()) {
      throw new BadInput("a job that names its inputs implements Job, not TwoInputJob");
    }
    return inputs;
  }

  @Override
  public Fields stream(String name) {
    return add(name, streams);
  }

  @Override
  public Fields table(String name) {
    return add(name, tables);
  }

  private Fields add(String name, Map<String, DeclaredFields> to) {
    if (!NAME.matcher(name).matches()) {
      throw new BadInput(
          "'" + name + "' cannot name an input or a table; use small letters, digits and '-'");
    }
    if (streams.containsKey(name) || tables.containsKey(name)) {
      throw new BadInput("the job has named two inputs or tables '" + name + "'");
    }
    return to.computeIfAbsent(name, unused -> new DeclaredFields());
  }

  public Map<String, DeclaredFields> streams() {
    return streams;
  }

  public Map<String, DeclaredFields> tables() {
    return tables;
  }
}
