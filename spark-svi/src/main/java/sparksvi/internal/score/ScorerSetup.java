package sparksvi.internal.score;

import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.QueryContext;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.immutable.Map;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.NameOverlap;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.Schema;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fitted.Scorer;
import sparksvi.internal.spark.MlVectors;

/**
 * What a task needs to check rows and to make a {@link Scorer}.
 *
 * @param globals the posterior of the global latents, which must not be changed
 */
public record ScorerSetup(Scorer.ScorerSpec spec, Broadcast<LatentState[]> globals, RowCheck check)
    implements Serializable {
  /** What is dropped is measured on the first rows, so that a lazy plan is not run whole. */
  private static final int MEASURED_ROWS = 10_000;

  /** As {@link RowCheck#forModel}, for rows that are read only if they have columns to drop. */
  public static RowCheck align(
      RowCheck check,
      Schema data,
      Schema model,
      String place,
      SparkContext context,
      Supplier<JavaRDD<Vector>> rows) {
    return check.forModel(
        data,
        model,
        place,
        targets -> JavaSparkContext.fromSparkContext(context).broadcast(targets)::value,
        byName -> measure(rows.get(), byName));
  }

  public Scorer scorer() {
    return spec.scorer(globals.value());
  }

  /**
   * Checks and converts a row, or returns null to skip it.
   *
   * @param place says where the row is
   */
  public @Nullable SparseRow accept(@Nullable Vector vector, Supplier<String> place) {
    String fault = MlVectors.fault(check, vector, spec.columns());
    if (fault != null && !check.skipsInvalid()) {
      return ExceptionUtils.rethrow(forTheUser(new BadInputException(place.get() + " " + fault)));
    }
    return fault == null && vector != null ? check.convert(MlVectors.raw(vector)) : null;
  }

  /** Holds the first rows against the model's scale. */
  void checkScale(List<SparseRow> rows) {
    try {
      check.checkScale(rows);
    } catch (BadInputException fault) {
      ExceptionUtils.rethrow(forTheUser(fault));
    }
  }

  private static NameOverlap.Loss measure(JavaRDD<Vector> rows, RowCheck check) {
    List<double[]> sums =
        rows.filter(row -> MlVectors.fault(check, row, -1) == null)
            .map(row -> check.keptAndDropped(MlVectors.raw(row)))
            .take(MEASURED_ROWS);
    return NameOverlap.Loss.of(
        sums,
        sums.size() < MEASURED_ROWS
            ? "the data"
            : "the first " + Messages.count(MEASURED_ROWS, "row"));
  }

  /**
   * Spark 4 passes on a failure that names its condition, and buries any other in "Job aborted".
   */
  private static SparkException forTheUser(BadInputException fault) {
    String message = String.valueOf(fault.getMessage());
    return new SparkException(
        message,
        fault,
        Option.apply("USER_RAISED_EXCEPTION"),
        new Map.Map1<>("errorMessage", message),
        new QueryContext[0]);
  }
}
