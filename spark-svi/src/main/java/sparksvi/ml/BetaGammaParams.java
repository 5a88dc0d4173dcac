package sparksvi.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.ParamValidators;

/**
 * The beta-gamma factorization's size and priors.
 *
 * @param <S> the stage itself, which setters return
 */
public interface BetaGammaParams<S> extends FactorParams<S> {
  default IntParam k() {
    return new IntParam(uid(), "k", "the number of factors (>= 1)", ParamValidators.gtEq(1));
  }

  default int getK() {
    return (Integer) getOrDefault(k());
  }

  default DoubleParam latentAlpha() {
    return new DoubleParam(
        uid(),
        "latentAlpha",
        "the first shape of every latent's beta prior (> 0)",
        ParamSupport.POSITIVE);
  }

  default double getLatentAlpha() {
    return (Double) getOrDefault(latentAlpha());
  }

  default DoubleParam latentBeta() {
    return new DoubleParam(
        uid(),
        "latentBeta",
        "the second shape of every latent's beta prior (> 0)",
        ParamSupport.POSITIVE);
  }

  default double getLatentBeta() {
    return (Double) getOrDefault(latentBeta());
  }

  default BooleanParam fitIntercept() {
    return new BooleanParam(
        uid(),
        "fitIntercept",
        "whether each column has a bias of its own, which suits data with few ones");
  }

  default boolean getFitIntercept() {
    return (Boolean) getOrDefault(fitIntercept());
  }

  /** Unless it is set, it is larger under the estimator advi, whose rows have no sweeps. */
  @Override
  default int getInferenceSteps() {
    boolean isAdvi = this instanceof FitParams fit && fit.getEstimator().equals("advi");
    return isAdvi && !isSet(inferenceSteps())
        ? ParamSupport.STEPS_FROM_COLD
        : FactorParams.super.getInferenceSteps();
  }
}
