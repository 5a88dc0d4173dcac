package sparksvi.internal.score;

import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.QueryContext;
import org.apache.spark.SparkException;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.immutable.Map;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.RowCheck;

/**
 * What a task needs to make a {@link Scorer}.
 *
 * @param globals the posterior of the global latents, which must not be changed
 * @param steps the gradient steps that infer a row
 * @param refusesDoubt whether rows that seem to be on another scale are an error
 */
public record ScorerSetup(
    BlockModel model,
    FitMethod method,
    Broadcast<LatentState[]> globals,
    int columns,
    int steps,
    RowCheck check,
    boolean refusesDoubt)
    implements Serializable {
  /**
   * Checks and converts a row, or returns null to skip it.
   *
   * @param place says where the row is
   */
  public @Nullable SparseRow accept(@Nullable Vector vector, Supplier<String> place) {
    String fault = check.fault(vector, columns);
    if (fault != null && !check.skipsInvalid()) {
      return ExceptionUtils.rethrow(forTheUser(new BadInputException(place.get() + " " + fault)));
    }
    return fault == null && vector != null ? RowCheck.convert(check.align(vector, columns)) : null;
  }

  /** Holds the first rows against the model's scale. */
  void checkScale(List<SparseRow> rows) {
    String doubt = check.doubt(rows);
    if (doubt != null && refusesDoubt) {
      ExceptionUtils.rethrow(
          forTheUser(
              new BadInputException(
                  doubt + " If they are that dark, set it to " + check.maxValue() + ".")));
    } else if (doubt != null) {
      Notes.warn(doubt);
    }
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
