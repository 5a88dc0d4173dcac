package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import sparksvi.internal.settings.FitSettings;

/**
 * What a stage reads and writes, and how it infers a row. Estimators and models both have these.
 *
 * <p>Spark compares Params by owner and name, so each is made on demand, from the table in which
 * its model declares it.
 *
 * @param <S> the stage itself, which setters return
 */
public interface ColumnParams<S> extends Params {
  default Param<String> featuresCol() {
    return param(this, FitSettings.FEATURES_COL);
  }

  default String getFeaturesCol() {
    return value(this, FitSettings.FEATURES_COL);
  }

  default S setFeaturesCol(String value) {
    return StageParams.with(this, featuresCol(), value);
  }

  default Param<String> latentCol() {
    return param(this, FitSettings.LATENT_COL);
  }

  default String getLatentCol() {
    return value(this, FitSettings.LATENT_COL);
  }

  default S setLatentCol(String value) {
    return StageParams.with(this, latentCol(), value);
  }

  default Param<String> latentStdDevCol() {
    return param(this, FitSettings.LATENT_STD_DEV_COL);
  }

  default String getLatentStdDevCol() {
    return value(this, FitSettings.LATENT_STD_DEV_COL);
  }

  default S setLatentStdDevCol(String value) {
    return StageParams.with(this, latentStdDevCol(), value);
  }

  default Param<String> upperLatentsCol() {
    return param(this, FitSettings.UPPER_LATENTS_COL);
  }

  default String getUpperLatentsCol() {
    return value(this, FitSettings.UPPER_LATENTS_COL);
  }

  default S setUpperLatentsCol(String value) {
    return StageParams.with(this, upperLatentsCol(), value);
  }

  default Param<String> elboCol() {
    return param(this, FitSettings.ELBO_COL);
  }

  default String getElboCol() {
    return value(this, FitSettings.ELBO_COL);
  }

  default S setElboCol(String value) {
    return StageParams.with(this, elboCol(), value);
  }

  default Param<String> handleInvalid() {
    return param(this, FitSettings.HANDLE_INVALID);
  }

  default String getHandleInvalid() {
    return value(this, FitSettings.HANDLE_INVALID);
  }

  default S setHandleInvalid(String value) {
    return StageParams.with(this, handleInvalid(), value);
  }

  default BooleanParam allowMissing() {
    return param(this, FitSettings.ALLOW_MISSING);
  }

  default boolean getAllowMissing() {
    return value(this, FitSettings.ALLOW_MISSING);
  }

  default S setAllowMissing(boolean value) {
    return StageParams.with(this, allowMissing(), value);
  }

  default IntParam inferenceSteps() {
    return param(this, FitSettings.INFERENCE_STEPS);
  }

  default int getInferenceSteps() {
    return value(this, FitSettings.INFERENCE_STEPS);
  }

  default S setInferenceSteps(int value) {
    return StageParams.with(this, inferenceSteps(), value);
  }

  default LongParam seed() {
    return param(this, FitSettings.SEED);
  }

  default long getSeed() {
    return value(this, FitSettings.SEED);
  }

  default S setSeed(long value) {
    return StageParams.with(this, seed(), value);
  }
}
