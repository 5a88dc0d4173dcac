package sparksvi.internal.transform;

import java.util.List;
import org.apache.spark.sql.api.java.UDF1;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.fitted.Scorer;
import sparksvi.internal.score.BlockMapper;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.ScorerSetup;

/**
 * Infers one row at a time. That gives what a block gives, only more slowly, so a plan is correct
 * whether or not {@link InferInBlocks} rewrites it. Each task has a copy of its own.
 */
final class RowInference implements UDF1<@Nullable Object, Object> {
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
