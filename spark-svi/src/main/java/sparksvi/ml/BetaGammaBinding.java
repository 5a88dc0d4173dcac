package sparksvi.ml;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.model.betagamma.BetaGammaSpec;
import sparksvi.internal.posterior.Prior;
import sparksvi.ml.ParamBinding.FactorBinding;

/** The beta-gamma factorization that a stage's Params describe. */
record BetaGammaBinding(BetaGammaParams<?> stage) implements FactorBinding {
  static void setDefaults(BetaGammaParams<?> stage) {
    ParamSupport.setFactorDefaults(stage, BetaGammaSpec.DEFAULT_WEIGHT_PRIOR);
    stage.setDefault(stage.fitIntercept(), false);
    // Sweeps come first, and leave the steps little to do.
    stage.setDefault(stage.inferenceSteps(), 5);
    stage.setDefault(stage.k(), BetaGammaSpec.DEFAULT_WIDTH);
    stage.setDefault(stage.latentAlpha(), BetaGammaSpec.DEFAULT_LATENT_PRIOR.alpha());
    stage.setDefault(stage.latentBeta(), BetaGammaSpec.DEFAULT_LATENT_PRIOR.beta());
  }

  @Override
  public BetaGammaSpec spec() {
    return new BetaGammaSpec(
        stage.getK(),
        Prior.gamma(stage.getWeightShape(), stage.getWeightRate()),
        Prior.beta(stage.getLatentAlpha(), stage.getLatentBeta()),
        stage.getFitIntercept(),
        stage.getRowLatents(),
        FactorBinding.factorOutputs(stage));
  }

  @Override
  public List<Param<?>> structure() {
    List<Param<?>> params =
        new ArrayList<>(
            List.of(
                stage.k(),
                stage.weightShape(),
                stage.weightRate(),
                stage.latentAlpha(),
                stage.latentBeta()));
    if (stage.getFitIntercept()) {
      params.add(stage.fitIntercept());
    }
    return params;
  }
}
