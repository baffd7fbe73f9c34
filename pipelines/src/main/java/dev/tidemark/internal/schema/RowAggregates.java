package dev.tidemark.internal.schema;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.aggregate.Aggregate;
import dev.tidemark.internal.aggregate.FieldStats;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.time.Stamped;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderRegistry;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.transforms.Combine.CombineFn;
import org.apache.beam.sdk.values.Row;
import org.jspecify.annotations.Nullable;

/**
 * Folds a window's rows into one row, with a field for each aggregate that was asked for. It does
 * not say that it grows: that would choose another stateful step than its savepoints have.
 */
final class RowAggregates extends CombineFn<Stamped<Row>, FieldStats, Row>
    implements KeyRowsFn.Check {
  static final Field AGGREGATE =
      Config.option(
          "aggregate",
          FieldType.array(FieldType.STRING),
          "Any of count (default), sum, min, max, mean, distinct, first, last, median and percentiles such as p95.");
  static final Field VALUE = Config.text("value", "The field to aggregate.");

  private final List<Aggregate> wanted;
  private final FieldStats.Plan plan;
  private final @Nullable RowColumn column;
  private final Schema schema;

  private RowAggregates(List<Aggregate> wanted, @Nullable FieldPath value) {
    this.wanted = wanted;
    plan = FieldStats.Plan.of(null, wanted).withAllTotals();
    RowColumn read = value == null ? null : new RowColumn(value, plan.ends());
    column = read;
    schema =
        wanted.stream()
            .map(each -> Field.of(each.label(), read == null ? FieldType.INT64 : read.typeOf(each)))
            .collect(Schema.toSchema());
  }

  static RowAggregates of(Config config, Schema input) {
    List<String> names = config.has(AGGREGATE) ? config.words(AGGREGATE) : List.of();
    List<Aggregate> wanted =
        names.isEmpty()
            ? List.of(named("count"))
            : names.stream().map(RowAggregates::named).distinct().toList();
    if (config.has(VALUE)) {
      return config.parse(VALUE, name -> new RowAggregates(wanted, FieldPath.of(name, input)));
    }
    if (wanted.stream().anyMatch(Aggregate::needsField)) {
      throw new IllegalArgumentException("value is required for any aggregate but count");
    }
    return new RowAggregates(wanted, null);
  }

  private static Aggregate named(String name) {
    Aggregate aggregate;
    try {
      aggregate = Aggregate.parse(name);
    } catch (BadInput e) {
      throw new IllegalArgumentException(
          "there is no aggregate '" + name + "'. " + AGGREGATE.getDescription(), e);
    }
    if (aggregate.field() != null) {
      throw new IllegalArgumentException(
          "aggregate: write " + aggregate.name() + ", and name its field with the option value");
    }
    return aggregate;
  }

  Schema schema() {
    return schema;
  }

  @Override
  public void accept(Row row) {
    if (column != null) {
      for (Aggregate aggregate : wanted) {
        column.check(row, aggregate);
      }
    }
  }

  @Override
  public boolean needsTime() {
    return plan.ends();
  }

  @Override
  public FieldStats createAccumulator() {
    return new FieldStats(plan);
  }

  @Override
  public FieldStats addInput(FieldStats stats, Stamped<Row> row) {
    if (column == null) {
      stats.totals().addRecord();
    } else {
      stats.add(plan, column, row.value());
    }
    return stats;
  }

  @Override
  public FieldStats mergeAccumulators(Iterable<FieldStats> all) {
    Iterator<FieldStats> each = all.iterator();
    FieldStats merged = each.next();
    each.forEachRemaining(merged::addAll);
    return merged;
  }

  @Override
  public Row extractOutput(FieldStats stats) {
    List<@Nullable Object> values = new ArrayList<>();
    for (Aggregate aggregate : wanted) {
      Object value = requireNonNull(stats.get(aggregate.kind(), aggregate));
      values.add(
          value instanceof BigDecimal number
              ? as(schema.getField(values.size()).getType(), number)
              : requireNonNull(column).sampled((String) value));
    }
    return Row.withSchema(schema).attachValues(values);
  }

  private static Object as(FieldType type, BigDecimal exact) {
    if (type.getTypeName() == Schema.TypeName.DECIMAL) {
      return exact;
    }
    if (type.getTypeName() == Schema.TypeName.DOUBLE) {
      return exact.doubleValue();
    }
    if (exact.toBigInteger().bitLength() >= Long.SIZE) {
      throw new ArithmeticException(
          "the sum " + exact + " does not fit INT64; make the value a decimal field");
    }
    return exact.longValue();
  }

  @Override
  public Coder<FieldStats> getAccumulatorCoder(CoderRegistry registry, Coder<Stamped<Row>> input) {
    return plan.percentiles() || plan.ends() ? FieldStats.coder(plan) : new Totals.TotalsCoder();
  }

  @Override
  public Coder<Row> getDefaultOutputCoder(CoderRegistry registry, Coder<Stamped<Row>> input) {
    return RowCoder.of(schema);
  }
}
