package sparksvi.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;

/**
 * What a stage reads and writes, and how it infers a row. Estimators and models both have these.
 *
 * <p>Spark compares Params by owner and name, so each is made on demand and interfaces can share
 * them.
 *
 * @param <S> the stage itself, which setters return
 */
public interface ColumnParams<S> extends Params {
  default Param<String> featuresCol() {
    return new Param<>(uid(), "featuresCol", "the Vector column of data");
  }

  default String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  default S setFeaturesCol(String value) {
    return ParamSupport.with(this, featuresCol(), value);
  }

  default Param<String> latentCol() {
    return new Param<>(
        uid(),
        "latentCol",
        "output column: the posterior means of a row's bottom layer of latents; empty"
            + " for none");
  }

  default String getLatentCol() {
    return getOrDefault(latentCol());
  }

  default S setLatentCol(String value) {
    return ParamSupport.with(this, latentCol(), value);
  }

  default Param<String> latentStdDevCol() {
    return new Param<>(
        uid(),
        "latentStdDevCol",
        "output column: the posterior standard deviations of those latents; empty for" + " none");
  }

  default String getLatentStdDevCol() {
    return getOrDefault(latentStdDevCol());
  }

  default S setLatentStdDevCol(String value) {
    return ParamSupport.with(this, latentStdDevCol(), value);
  }

  default Param<String> upperLatentsCol() {
    return new Param<>(
        uid(),
        "upperLatentsCol",
        "output column: an array with the posterior means of each further layer; empty"
            + " for none");
  }

  default String getUpperLatentsCol() {
    return getOrDefault(upperLatentsCol());
  }

  default S setUpperLatentsCol(String value) {
    return ParamSupport.with(this, upperLatentsCol(), value);
  }

  default Param<String> elboCol() {
    return new Param<>(
        uid(),
        "elboCol",
        "output column: the row's part of the ELBO, which is low for an anomaly; empty"
            + " for none");
  }

  default String getElboCol() {
    return getOrDefault(elboCol());
  }

  default S setElboCol(String value) {
    return ParamSupport.with(this, elboCol(), value);
  }

  default Param<String> handleInvalid() {
    return new Param<>(
        uid(),
        "handleInvalid",
        "what to do with a null row, or one with a wrong size or value: error or skip",
        ParamValidators.inArray(new String[] {"error", "skip"}));
  }

  default String getHandleInvalid() {
    return getOrDefault(handleInvalid());
  }

  default S setHandleInvalid(String value) {
    return ParamSupport.with(this, handleInvalid(), value);
  }

  default BooleanParam allowMissing() {
    return new BooleanParam(
        uid(),
        "allowMissing",
        "whether NaN is a missing entry, left out of the likelihood, rather than" + " invalid");
  }

  default boolean getAllowMissing() {
    return (Boolean) getOrDefault(allowMissing());
  }

  default S setAllowMissing(boolean value) {
    return ParamSupport.with(this, allowMissing(), value);
  }

  default IntParam inferenceSteps() {
    return new IntParam(
        uid(),
        "inferenceSteps",
        "gradient steps that infer the latents of a row under fitted weights (>= 0)",
        ParamValidators.gtEq(0));
  }

  default int getInferenceSteps() {
    return (Integer) getOrDefault(inferenceSteps());
  }

  default S setInferenceSteps(int value) {
    return ParamSupport.with(this, inferenceSteps(), value);
  }

  default LongParam seed() {
    return new LongParam(uid(), "seed", "random seed");
  }

  default long getSeed() {
    return (Long) getOrDefault(seed());
  }

  default S setSeed(long value) {
    return ParamSupport.with(this, seed(), value);
  }
}
