package sparksvi.ml;

import java.util.List;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.model.betagamma.BetaGammaModel;
import sparksvi.internal.posterior.Prior;

/** The beta-gamma factorization that a stage's Params describe. */
record BetaGammaDesign(BetaGammaParams<?> stage) implements Design {
  @Override
  public Domain domain() {
    return Domain.BINARY;
  }

  @Override
  public BetaGammaModel model(DataShape data) {
    return new BetaGammaModel(
        data.columns(),
        stage.getK(),
        Prior.gamma(stage.getWeightShape(), stage.getWeightRate()),
        Prior.beta(stage.getLatentAlpha(), stage.getLatentBeta()));
  }

  @Override
  public List<Param<?>> structure() {
    return List.of(
        stage.k(),
        stage.weightShape(),
        stage.weightRate(),
        stage.latentAlpha(),
        stage.latentBeta());
  }

  @Override
  public List<Output> outputs(int columns) {
    return FactorOutputs.of(stage, new BernoulliLikelihood(), stage.getK(), columns);
  }
}
