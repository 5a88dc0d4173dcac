package sparksvi.ml;

import java.util.List;
import java.util.Optional;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.spark.BatchPlan;

/** What a kind of model makes of a stage's Params. Its Estimator and its Model share one. */
interface Design {
  Domain domain();

  BlockModel model(DataShape data);

  /** The Params that define the model, which a resumed fit must have unchanged. */
  List<Param<?>> structure();

  /**
   * The output columns that the Params ask for, for data of this many columns, or -1 if unknown.
   */
  List<Output> outputs(int columns);

  /** The auto recipe's step size, which does not depend on the data. */
  default StepSchedule autoSchedule() {
    return model(new DataShape(1, 1, 0, 0, 0)).autoSchedule();
  }

  /** The largest entry that a row may have. */
  default double maxValue() {
    return Double.POSITIVE_INFINITY;
  }

  /** The inherited Params that mean nothing for this kind of model, and may not be set. */
  default List<Param<?>> refused() {
    return List.of();
  }

  /** The way to fit a model that has no choice of recipe and estimator. */
  default Optional<FitMethod> ownMethod() {
    return Optional.empty();
  }

  /** Divides the rows, choosing what the Params leave open. */
  default BatchPlan plan(DataShape data, int cores, FitParams params) {
    return BatchPlan.choose(
        model(data), data, cores, params.getNumPartitions(), params.getBatchFraction());
  }

  /** The most steps that a fit may take. */
  default int maxSteps(BatchPlan plan, FitParams params) {
    return params.getMaxIter();
  }
}
