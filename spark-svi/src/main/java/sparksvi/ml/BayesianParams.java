package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.bayes.BayesSettings;

/**
 * The Params of {@link BayesianEstimator} and its model. {@code explainParams()} describes them.
 *
 * @param <S> the stage itself, which setters return
 */
public interface BayesianParams<S> extends PosteriorParams<S> {
  /** Its value is {@code ModelSpec.toJson()}, so that a grid can compare models. */
  default Param<String> modelSpec() {
    return param(this, BayesSettings.MODEL_SPEC);
  }

  default String getModelSpec() {
    return value(this, BayesSettings.MODEL_SPEC);
  }

  default BooleanParam priorOnly() {
    return param(this, BayesSettings.PRIOR_ONLY);
  }

  default boolean getPriorOnly() {
    return value(this, BayesSettings.PRIOR_ONLY);
  }

  default Param<String> latentCol() {
    return param(this, BayesSettings.LATENT_COL);
  }

  default String getLatentCol() {
    return value(this, BayesSettings.LATENT_COL);
  }

  default S setLatentCol(String value) {
    return StageParams.with(this, latentCol(), value);
  }
}
