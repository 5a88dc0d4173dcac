package sparksvi.internal.models.betagamma;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PointFamily;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Prior.BetaPrior;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.StartingValue;
import sparksvi.internal.family.UnitFamily;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Predictor;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.PrunedModel;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.StepHints;
import sparksvi.internal.model.StepSchedule;
import sparksvi.internal.model.Weights;

/**
 * The beta-gamma factorization (Ruiz, Titsias and Blei, "The Generalized Reparameterization
 * Gradient"): x ~ Bernoulli(sigmoid(logit(z) w)), with beta latents z and gamma weights w, and
 * perhaps a bias for each column inside the sigmoid.
 */
public record BetaGammaModel(
    int columns, int width, GammaPrior weightPrior, BetaPrior latentPrior, boolean hasIntercept)
    implements BlockModel {
  /** The intercepts' place among the globals. They are point estimates. */
  public static final int BIAS = 1;

  private static final StepHints HINTS =
      StepHints.of(StepSchedule.auto(3, 20, StepSchedule.Damping.LIGHT), 3);

  /** The sweeps leave a spare factor under a hundredth of an even share. */
  private static final double SPARE_SHARE = 0.02;

  /**
   * A sparse prior would widen a log-normal weight until its rare draws flip whole columns. Steps
   * of a capped size overlook those draws, and the ELBO sinks as the fit goes on.
   */
  private static final double MIN_ADVI_PRECISION = 0.5;

  /** Sweeps treat the intercepts as the weights of one more factor, whose logit is always 1. */
  int sweptWidth() {
    return hasIntercept ? width + 1 : width;
  }

  @Override
  public List<LatentMatrix> globals() {
    List<StartingValue> start = PositiveFamily.start(10, 3.0 / width, 1);
    LatentMatrix weights =
        LatentMatrix.global("w0", columns, width, weightPrior, start)
            .withMinAdviPrecision(MIN_ADVI_PRECISION)
            .along(LatentMatrix.Axis.COLUMNS);
    LatentMatrix bias =
        LatentMatrix.global("bias", columns, 1, Prior.none(), PointFamily.start(0, 0));
    return hasIntercept ? List.of(weights, bias) : List.of(weights);
  }

  /** Latents start narrow, so that the first gradients tell the factors apart through the noise. */
  @Override
  public List<LatentMatrix> locals() {
    return List.of(LatentMatrix.local("z0", width, latentPrior, UnitFamily.start(20, 20, 0.1)));
  }

  @Override
  public LogJoint logJoint(Site[] globals, Kernels kernels) {
    return new BernoulliLogJoint(this, globals, kernels);
  }

  /** Sweeps know a weight by two moments, which say little of ADVI's log-normals. */
  @Override
  public Recipe recipe(DataShape data, FitOptions options) {
    Recipe steps = Recipe.of(this, 3.0 * columns * width, HINTS, options);
    if (!options.estimator().transformsNormals()) {
      BetaGammaStart start = new BetaGammaStart(this);
      return steps.startingWith(start, 2, start.suitsStreaming(data), data, options);
    }
    if (options.rowLatents().equals("inferred")) {
      throw new BadInputException(
          "rowLatents is 'inferred', but the estimator advi cannot infer this model's latents in one visit. Set only one of them.");
    }
    return steps;
  }

  @Override
  public Optional<Function<RowBlock, LatentState[]>> solver(Weights weights) {
    if (weights.method().estimator().transformsNormals()) {
      return Optional.empty();
    }
    return Optional.of(new LogitSweeper(this, WeightMoments.of(this, weights.states()))::start);
  }

  @Override
  public Predictor predictor(Weights weights) {
    return new BetaGammaPredictor(this, weights);
  }

  @Override
  public PrunedModel pruning() {
    return PrunedModel.none(this, SPARE_SHARE);
  }

  @Override
  public PriorValues priors() {
    return new PriorValues(
        Map.of(
            "weightShape",
            List.of(List.of(weightPrior.shape())),
            "weightRate",
            List.of(List.of(weightPrior.rate())),
            "latentAlpha",
            List.of(List.of(latentPrior.alpha())),
            "latentBeta",
            List.of(List.of(latentPrior.beta()))));
  }
}
