package sparksvi.internal.model.betagamma;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Streaming;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PointFamily;
import sparksvi.internal.posterior.PositiveFamily;
import sparksvi.internal.posterior.Prior;
import sparksvi.internal.posterior.Prior.BetaPrior;
import sparksvi.internal.posterior.Prior.GammaPrior;
import sparksvi.internal.posterior.StartingValue;
import sparksvi.internal.posterior.UnitFamily;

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

  static final StepSchedule AUTO_SCHEDULE = StepSchedule.auto(3, 20, StepSchedule.Damping.LIGHT);

  /**
   * A sparse prior would widen a log-normal weight until its rare draws flip whole columns. Steps
   * of a capped size overlook those draws, and the ELBO sinks as the fit goes on.
   */
  private static final double MIN_ADVI_PRECISION = 0.5;

  public BetaGammaModel(int columns, int width, GammaPrior weightPrior, BetaPrior latentPrior) {
    this(columns, width, weightPrior, latentPrior, false);
  }

  /** Sweeps treat the intercepts as the weights of one more factor, whose logit is always 1. */
  int sweptWidth() {
    return hasIntercept ? width + 1 : width;
  }

  @Override
  public List<LatentMatrix> globals() {
    List<StartingValue> start = PositiveFamily.start(10, 3.0 / width, 1);
    LatentMatrix weights =
        LatentMatrix.global("w0", columns, width, weightPrior, start)
            .withMinAdviPrecision(MIN_ADVI_PRECISION);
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
    return new BernoulliLogJoint(
        columns, width, globals[0], hasIntercept ? globals[BIAS] : null, kernels);
  }

  /** Sweeps know a weight by two moments, which say little of ADVI's log-normals. */
  @Override
  public Optional<WarmStart> warmStart(WarmStart.WarmStartSetup setup) {
    return setup.transformsNormals()
        ? Optional.empty()
        : Optional.of(new BetaGammaWarmStart(this, setup));
  }

  @Override
  public Optional<Streaming> streaming() {
    return Optional.of(new BetaGammaStreaming(this));
  }

  @Override
  public int cutsAfterStart() {
    return 3;
  }

  @Override
  public int warmStartFloats() {
    return 2;
  }

  @Override
  public Optional<LocalStart> localStart(
      LatentState[] globals, boolean transformsNormals, Kernels kernels) {
    if (transformsNormals) {
      return Optional.empty();
    }
    return Optional.of(new LogitSweeper(this, WeightMoments.of(this, globals), kernels)::start);
  }

  @Override
  public PriorValues priorValues() {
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

  @Override
  public StepSchedule autoSchedule() {
    return AUTO_SCHEDULE;
  }

  @Override
  public double workPerRow(double entriesPerRow) {
    return 3.0 * columns * width;
  }
}
