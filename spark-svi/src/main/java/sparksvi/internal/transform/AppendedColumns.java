package sparksvi.internal.transform;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.inline;
import static org.apache.spark.sql.functions.udf;

import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.fitted.Scorer;
import sparksvi.internal.score.BlockMapper;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.internal.spark.MlVectors;

/**
 * The plan of {@code transform}: a function of the features, selected beside every other column.
 * Spark's optimizer therefore sees those columns, and prunes and filters them as it would without
 * the model. {@link InferInBlocks} then gives the function its speed.
 */
public final class AppendedColumns {
  private AppendedColumns() {}

  /** Returns the rows with these outputs, which are inferred from the column of this name. */
  public static Dataset<Row> to(
      Dataset<?> dataset, String featuresCol, ScorerSetup setup, List<OutputColumn> outputs) {
    Column features = FrameColumns.column(featuresCol);
    Dataset<?> valid = dataset;
    if (setup.check().skipsInvalid()) {
      RowCheck check = setup.check();
      int columns = setup.spec().columns();
      UDF1<@Nullable Object, Boolean> isValid =
          value -> MlVectors.fault(check, FrameColumns.vector(value), columns) == null;
      valid =
          dataset.filter(udf(isValid, DataTypes.BooleanType).withName("isValid").apply(features));
    }
    if (outputs.isEmpty()) {
      return valid.toDF();
    }
    InferInBlocks.addTo(dataset.sparkSession());
    // A generator of one row, rather than a plain column. Spark would copy a column's expression
    // into each filter on it, and evaluate it on the driver for a local collection.
    DataType oneRow = DataTypes.createArrayType(OutputColumn.schema(outputs), false);
    Column inferred =
        udf(new RowInference(setup, outputs), oneRow)
            .withName(RowInference.NAME)
            .asNonNullable()
            .apply(features);
    return valid.select(col("*"), inline(inferred));
  }

  /**
   * Infers one row at a time. That gives what a block gives, only more slowly, so a plan is correct
   * whether or not {@link InferInBlocks} rewrites it. Each task has a copy of its own.
   */
  static final class RowInference implements UDF1<@Nullable Object, Object> {
    static final String NAME = "sviInfer";

    private static final long serialVersionUID = 1L;

    final ScorerSetup setup;
    final List<OutputColumn> outputs;

    private transient @Nullable Scorer scorer;
    private transient long read;

    RowInference(ScorerSetup setup, List<OutputColumn> outputs) {
      this.setup = setup;
      this.outputs = outputs;
    }

    /** Spark hides a Java function in a Scala closure, so the only way back to it is to call it. */
    @SuppressWarnings("unchecked") // A function of one column takes any object.
    static @Nullable RowInference behind(Object closure) {
      Object answer = ((Function1<Object, Object>) closure).apply(RowInference.class);
      return answer instanceof RowInference inference ? inference : null;
    }

    @Override
    public Object call(@Nullable Object features) {
      if (features instanceof Class<?>) {
        return this;
      }
      long index = read++;
      SparseRow row = setup.accept(FrameColumns.vector(features), () -> BlockMapper.place(index));
      if (scorer == null) {
        scorer = setup.scorer();
      }
      return row == null ? List.of() : OutputColumn.compute(outputs, scorer, List.of(row));
    }
  }
}
