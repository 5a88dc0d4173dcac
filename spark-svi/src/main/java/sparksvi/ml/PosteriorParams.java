package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.settings.FitSettings;

/**
 * The Params of every stage that finds a posterior and predicts from its draws.
 *
 * @param <S> the stage itself, which setters return
 */
public interface PosteriorParams<S> extends Params {
  default IntParam maxIter() {
    return param(this, BayesSettings.MAX_ITER);
  }

  default int getMaxIter() {
    return value(this, BayesSettings.MAX_ITER);
  }

  default IntParam numPartitions() {
    return param(this, BayesSettings.NUM_PARTITIONS);
  }

  default int getNumPartitions() {
    return value(this, BayesSettings.NUM_PARTITIONS);
  }

  default LongParam seed() {
    return param(this, FitSettings.SEED);
  }

  default long getSeed() {
    return value(this, FitSettings.SEED);
  }

  default Param<String> checkpointDir() {
    return param(this, FitSettings.CHECKPOINT_DIR);
  }

  default String getCheckpointDir() {
    return value(this, FitSettings.CHECKPOINT_DIR);
  }

  default BooleanParam resume() {
    return param(this, FitSettings.RESUME);
  }

  default boolean getResume() {
    return value(this, FitSettings.RESUME);
  }

  default Param<String> predictionCol() {
    return param(this, BayesSettings.PREDICTION_COL);
  }

  default String getPredictionCol() {
    return value(this, BayesSettings.PREDICTION_COL);
  }

  default S setPredictionCol(String value) {
    return StageParams.with(this, predictionCol(), value);
  }

  default Param<String> predictiveCol() {
    return param(this, BayesSettings.PREDICTIVE_COL);
  }

  default String getPredictiveCol() {
    return value(this, BayesSettings.PREDICTIVE_COL);
  }

  default S setPredictiveCol(String value) {
    return StageParams.with(this, predictiveCol(), value);
  }

  default Param<String> drawsCol() {
    return param(this, BayesSettings.DRAWS_COL);
  }

  default String getDrawsCol() {
    return value(this, BayesSettings.DRAWS_COL);
  }

  default S setDrawsCol(String value) {
    return StageParams.with(this, drawsCol(), value);
  }

  default Param<String> heldOutCol() {
    return param(this, BayesSettings.HELD_OUT_COL);
  }

  default String getHeldOutCol() {
    return value(this, BayesSettings.HELD_OUT_COL);
  }

  default S setHeldOutCol(String value) {
    return StageParams.with(this, heldOutCol(), value);
  }

  default IntParam numDraws() {
    return param(this, BayesSettings.NUM_DRAWS);
  }

  default int getNumDraws() {
    return value(this, BayesSettings.NUM_DRAWS);
  }

  default S setNumDraws(int value) {
    return StageParams.with(this, numDraws(), value);
  }

  default DoubleParam coverage() {
    return param(this, BayesSettings.COVERAGE);
  }

  default double getCoverage() {
    return value(this, BayesSettings.COVERAGE);
  }

  default S setCoverage(double value) {
    return StageParams.with(this, coverage(), value);
  }
}
