package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.Param;
import sparksvi.internal.mixed.MixedSettings;

/**
 * The Params of {@link MixedModel} and its model. {@code explainParams()} describes them.
 *
 * @param <S> the stage itself, which setters return
 */
public interface MixedParams<S> extends PosteriorParams<S> {
  default Param<String> formula() {
    return param(this, MixedSettings.FORMULA);
  }

  default String getFormula() {
    return value(this, MixedSettings.FORMULA);
  }

  default Param<String> family() {
    return param(this, MixedSettings.FAMILY);
  }

  default String getFamily() {
    return value(this, MixedSettings.FAMILY);
  }

  default Param<String> weightCol() {
    return param(this, MixedSettings.WEIGHT_COL);
  }

  default String getWeightCol() {
    return value(this, MixedSettings.WEIGHT_COL);
  }

  default Param<String> priors() {
    return param(this, MixedSettings.PRIORS);
  }

  default String getPriors() {
    return value(this, MixedSettings.PRIORS);
  }
}
