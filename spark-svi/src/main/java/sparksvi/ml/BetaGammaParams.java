package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import sparksvi.internal.models.betagamma.BetaGammaSettings;

/**
 * The beta-gamma factorization's size and priors.
 *
 * @param <S> the stage itself, which setters return
 */
public interface BetaGammaParams<S> extends FactorParams<S> {
  default IntParam k() {
    return param(this, BetaGammaSettings.K);
  }

  default int getK() {
    return value(this, BetaGammaSettings.K);
  }

  default DoubleParam latentAlpha() {
    return param(this, BetaGammaSettings.LATENT_ALPHA);
  }

  default double getLatentAlpha() {
    return value(this, BetaGammaSettings.LATENT_ALPHA);
  }

  default DoubleParam latentBeta() {
    return param(this, BetaGammaSettings.LATENT_BETA);
  }

  default double getLatentBeta() {
    return value(this, BetaGammaSettings.LATENT_BETA);
  }

  default BooleanParam fitIntercept() {
    return param(this, BetaGammaSettings.FIT_INTERCEPT);
  }

  default boolean getFitIntercept() {
    return value(this, BetaGammaSettings.FIT_INTERCEPT);
  }
}
