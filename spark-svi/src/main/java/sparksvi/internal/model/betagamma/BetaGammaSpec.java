package sparksvi.internal.model.betagamma;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.engine.MethodOptions;
import sparksvi.internal.engine.rules.StepHints;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.posterior.Prior;
import sparksvi.internal.posterior.Prior.BetaPrior;
import sparksvi.internal.posterior.Prior.GammaPrior;
import sparksvi.internal.score.FactorOutputs;
import sparksvi.internal.score.Likelihood;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.spark.BatchPlan;
import sparksvi.internal.spec.FactorSpec;

/** A beta-gamma factorization's settings. */
public record BetaGammaSpec(
    int width,
    GammaPrior weightPrior,
    BetaPrior latentPrior,
    boolean hasIntercept,
    String rowLatents,
    FactorOutputs factorOutputs)
    implements FactorSpec {
  public static final int DEFAULT_WIDTH = 100;
  public static final GammaPrior DEFAULT_WEIGHT_PRIOR = Prior.gamma(0.1, 0.3);
  public static final BetaPrior DEFAULT_LATENT_PRIOR = Prior.beta(1, 1);

  /** Below this fraction of ones, an intercept is suggested. */
  private static final double SPARSE = 0.1;

  @Override
  public Domain domain() {
    return Domain.BINARY;
  }

  @Override
  public BetaGammaModel model(DataShape data) {
    return new BetaGammaModel(data.columns(), width, weightPrior, latentPrior, hasIntercept);
  }

  /** The sweeps leave a spare factor under a hundredth of an even share. */
  @Override
  public double leastLiveShare(boolean paper, PriorValues learned) {
    return paper ? SPARE_SHARE_FROM_COLD : 0.02;
  }

  @Override
  public Optional<String> advice(DataShape data) {
    double ones = data.total() / data.rows() / data.columns();
    return hasIntercept || ones >= SPARSE
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "Only %.2g%% of the entries are 1, so factors are spent on saying that columns are rare. Try --intercept (the Param fitIntercept).",
                100 * ones));
  }

  @Override
  public boolean gainsByStreaming(DataShape data) {
    BetaGammaModel model = model(data);
    return BatchPlan.isLarge(model, data)
        && data.rows() > new BetaGammaStreaming(model).enoughRows(data);
  }

  @Override
  public boolean streams(DataShape data, MethodOptions options) {
    boolean streams = FactorSpec.super.streams(data, options);
    if (streams && options.estimator().transformsNormals()) {
      throw new BadInputException(
          "rowLatents is 'inferred', but the estimator advi cannot infer this model's latents in one visit. Set only one of them.");
    }
    return streams;
  }

  @Override
  public int layers() {
    return 1;
  }

  @Override
  public Likelihood likelihood() {
    return new BernoulliLikelihood();
  }

  @Override
  public StepHints stepHints() {
    return StepHints.of(BetaGammaModel.AUTO_SCHEDULE);
  }

  @Override
  public List<OutputColumn> outputs(int columns) {
    return factorOutputs.columns(likelihood(), width, columns);
  }
}
