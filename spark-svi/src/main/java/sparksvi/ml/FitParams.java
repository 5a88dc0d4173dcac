package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import sparksvi.internal.settings.FitSettings;

/** How a model is fitted. {@link SviEstimator} has the setters; a model keeps the values. */
public interface FitParams extends Params {
  default IntParam maxIter() {
    return param(this, FitSettings.MAX_ITER);
  }

  default int getMaxIter() {
    return value(this, FitSettings.MAX_ITER);
  }

  default DoubleParam tol() {
    return param(this, FitSettings.TOL);
  }

  /** The papers neither cut their step size nor stop early, so their recipe's default is 0. */
  default double getTol() {
    return value(this, FitSettings.TOL);
  }

  default DoubleParam stepSize() {
    return param(this, FitSettings.STEP_SIZE);
  }

  default double getStepSize() {
    return value(this, FitSettings.STEP_SIZE);
  }

  default DoubleParam batchFraction() {
    return param(this, FitSettings.BATCH_FRACTION);
  }

  default double getBatchFraction() {
    return value(this, FitSettings.BATCH_FRACTION);
  }

  default IntParam numPartitions() {
    return param(this, FitSettings.NUM_PARTITIONS);
  }

  default int getNumPartitions() {
    return value(this, FitSettings.NUM_PARTITIONS);
  }

  default Param<String> recipe() {
    return param(this, FitSettings.RECIPE);
  }

  default String getRecipe() {
    return value(this, FitSettings.RECIPE);
  }

  default Param<String> optimizer() {
    return param(this, FitSettings.OPTIMIZER);
  }

  default String getOptimizer() {
    return value(this, FitSettings.OPTIMIZER);
  }

  default Param<String> estimator() {
    return param(this, FitSettings.ESTIMATOR);
  }

  default String getEstimator() {
    return value(this, FitSettings.ESTIMATOR);
  }

  default IntParam numDraws() {
    return param(this, FitSettings.NUM_DRAWS);
  }

  default int getNumDraws() {
    return value(this, FitSettings.NUM_DRAWS);
  }

  default IntParam shapeAugmentation() {
    return param(this, FitSettings.SHAPE_AUGMENTATION);
  }

  default int getShapeAugmentation() {
    return value(this, FitSettings.SHAPE_AUGMENTATION);
  }

  default BooleanParam rsviCorrection() {
    return param(this, FitSettings.RSVI_CORRECTION);
  }

  default boolean getRsviCorrection() {
    return value(this, FitSettings.RSVI_CORRECTION);
  }

  default BooleanParam antithetic() {
    return param(this, FitSettings.ANTITHETIC);
  }

  default boolean getAntithetic() {
    return value(this, FitSettings.ANTITHETIC);
  }

  default Param<String> checkpointDir() {
    return param(this, FitSettings.CHECKPOINT_DIR);
  }

  default String getCheckpointDir() {
    return value(this, FitSettings.CHECKPOINT_DIR);
  }

  default IntParam checkpointInterval() {
    return param(this, FitSettings.CHECKPOINT_INTERVAL);
  }

  default int getCheckpointInterval() {
    return value(this, FitSettings.CHECKPOINT_INTERVAL);
  }

  default BooleanParam resume() {
    return param(this, FitSettings.RESUME);
  }

  default boolean getResume() {
    return value(this, FitSettings.RESUME);
  }

  default BooleanParam keepTrainingState() {
    return param(this, FitSettings.KEEP_TRAINING_STATE);
  }

  default boolean getKeepTrainingState() {
    return value(this, FitSettings.KEEP_TRAINING_STATE);
  }
}
