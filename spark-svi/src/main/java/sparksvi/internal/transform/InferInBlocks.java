package sparksvi.internal.transform;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.sql.ExperimentalMethods;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.Inline;
import org.apache.spark.sql.catalyst.expressions.InputFileBlockLength;
import org.apache.spark.sql.catalyst.expressions.InputFileBlockStart;
import org.apache.spark.sql.catalyst.expressions.InputFileName;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.apache.spark.sql.catalyst.optimizer.ColumnPruning;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.MapPartitions;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Subquery;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import scala.Function1;
import scala.Option;
import scala.collection.Iterator;
import scala.collection.JavaConverters;
import sparksvi.internal.score.BlockMapper;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.internal.transform.AppendedColumns.RowInference;

/**
 * An optimizer rule that swaps each {@link RowInference} for an operator that takes its rows in
 * blocks, much as Spark batches Python's functions. It runs after Spark's own rules, which have by
 * then pruned the columns and pushed the filters down. Outputs that nothing reads are not computed.
 *
 * <p>It is worth its use of Spark's plans: without it, {@code transform} was measured to be 2.5 to
 * 14 times as slow.
 */
final class InferInBlocks extends Rule<LogicalPlan> {
  private static final InferInBlocks RULE = new InferInBlocks();

  /** These tell of the last row that was read, which within a block is not the current one. */
  private static final Set<Class<?>> FILE_POSITIONS =
      Set.of(InputFileName.class, InputFileBlockStart.class, InputFileBlockLength.class);

  /** Replaces an inference, of whose outputs only these are read. */
  private interface Replacement {
    LogicalPlan of(Generate generate, RowInference inference, List<Attribute> read);
  }

  private InferInBlocks() {}

  static void addTo(SparkSession spark) {
    ExperimentalMethods extensions = spark.experimental();
    synchronized (RULE) {
      List<Object> rules = Catalyst.list(extensions, "extraOptimizations", Object.class);
      if (!rules.contains(RULE)) {
        rules.add(RULE);
        Catalyst.call(extensions, "extraOptimizations_$eq", Catalyst.seq(rules));
      }
    }
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // A correlated subquery is about to become a join, and its turn comes with the outer query's.
    if ((plan instanceof Subquery subquery && subquery.correlated())
        || !plan.exists(node -> inferenceOf(node) != null)) {
      return plan;
    }
    try {
      LogicalPlan needed =
          replace(
              plan,
              null,
              (generate, inference, read) -> read.isEmpty() ? generate.child() : generate);
      // Spark repeats the rule until the plan stays the same.
      return needed.fastEquals(plan)
          ? replace(plan, null, InferInBlocks::inBlocks)
          : ColumnPruning.apply(needed);
    } catch (LinkageError e) {
      LoggerFactory.getLogger(InferInBlocks.class)
          .warn(
              "This Spark's plans are unfamiliar, so rows are inferred singly and more slowly", e);
      return plan;
    }
  }

  /**
   * Replaces the inferences in a plan, from the bottom up.
   *
   * @param wanted the plan's columns that are read, or null for all
   */
  private static LogicalPlan replace(
      LogicalPlan plan, @Nullable AttributeSet wanted, Replacement replacement) {
    if (Catalyst.list(plan, "expressions", Expression.class).stream()
        .anyMatch(tree -> tree.exists(part -> FILE_POSITIONS.contains(part.getClass())))) {
      return plan;
    }
    AttributeSet below = wantedBelow(plan, wanted);
    LogicalPlan node = plan.mapChildren(child -> replace(child, below, replacement));
    RowInference inference = inferenceOf(node);
    if (inference == null) {
      return node;
    }
    List<Attribute> read = Catalyst.list(node, "generatorOutput", Attribute.class);
    read.removeIf(output -> wanted != null && !wanted.contains(output));
    return replacement.of((Generate) node, inference, read);
  }

  private static @Nullable AttributeSet wantedBelow(
      LogicalPlan plan, @Nullable AttributeSet wanted) {
    if (plan instanceof Filter && wanted != null) {
      return wanted.$plus$plus(plan.references());
    }
    return plan instanceof Project ? plan.references() : null;
  }

  private static @Nullable RowInference inferenceOf(LogicalPlan node) {
    return node instanceof Generate generate
            && generate.generator() instanceof Inline inline
            && inline.child() instanceof ScalaUDF function
            && function.udfName().equals(Option.apply(RowInference.NAME))
        ? RowInference.behind(function.function())
        : null;
  }

  /** Packs each row into a struct for {@link InternalRowInference}, and unpacks what it returns. */
  private static LogicalPlan inBlocks(
      Generate generate, RowInference inference, List<Attribute> read) {
    Expression call = ((Inline) generate.generator()).child();
    List<Expression> inputs = Catalyst.list(call, "children", Expression.class);
    List<Attribute> passed = Catalyst.list(generate, "requiredChildOutput", Attribute.class);
    inputs.addAll(passed);
    Alias packed = Catalyst.struct("input", inputs);
    Attribute pair =
        Catalyst.struct("inferred", List.of(packed, Catalyst.struct("outputs", read)))
            .toAttribute();

    List<Alias> columns = new ArrayList<>();
    for (int i = 0; i < passed.size(); i++) {
      columns.add(Catalyst.as(Catalyst.field(Catalyst.field(pair, 0), 1 + i), passed.get(i)));
    }
    List<Attribute> all = Catalyst.list(generate, "generatorOutput", Attribute.class);
    List<OutputColumn> outputs = new ArrayList<>();
    for (Attribute output : read) {
      columns.add(Catalyst.as(Catalyst.field(Catalyst.field(pair, 1), outputs.size()), output));
      outputs.add(inference.outputs.get(all.indexOf(output)));
    }
    return Catalyst.project(
        columns,
        new MapPartitions(
            new InternalRowInference(inference.setup, inputs.get(0).dataType(), outputs),
            pair,
            Catalyst.project(List.of(packed), generate.child())));
  }

  /**
   * Infers a partition of Spark's own rows, a block at a time. Each is a struct that starts with
   * the features, and comes out as a pair of that struct, never decoded, and a struct of the
   * outputs.
   */
  private record InternalRowInference(
      ScorerSetup setup, DataType featuresType, List<OutputColumn> outputs)
      implements Function1<Iterator<Object>, Iterator<Object>>, Serializable {
    @Override
    @SuppressWarnings("deprecation") // The converters' successor is not in Scala 2.12.
    public Iterator<Object> apply(Iterator<Object> partition) {
      Function1<Object, Object> decode =
          CatalystTypeConverters.createToScalaConverter(featuresType);
      Function1<Object, Object> encode =
          CatalystTypeConverters.createToCatalystConverter(OutputColumn.schema(outputs));
      BlockMapper<InternalRow, Object> mapper =
          new BlockMapper<>(
              setup,
              row -> FrameColumns.vector(decode.apply(row.get(0, featuresType))),
              (scorer, rows, data) -> {
                List<Object> pairs = new ArrayList<>();
                for (Row inferred : OutputColumn.compute(outputs, scorer, data)) {
                  Object[] pair = {rows.get(pairs.size()), encode.apply(inferred)};
                  pairs.add(new GenericInternalRow(pair));
                }
                return pairs;
              });
      // Spark reuses a row's memory for the next.
      return JavaConverters.asScalaIterator(
          mapper.call(
              IteratorUtils.transformedIterator(
                  JavaConverters.asJavaIterator(partition), row -> ((InternalRow) row).copy())));
    }

    /** What {@code explain} shows. */
    @Override
    public String toString() {
      return RowInference.NAME + outputs.stream().map(output -> output.field().name()).toList();
    }
  }
}
