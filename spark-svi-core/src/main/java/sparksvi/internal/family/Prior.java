package sparksvi.internal.family;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.kernel.SpecialFunctions;

/** The part of a latent's prior whose expectation its family takes in closed form. */
public sealed interface Prior extends Serializable {
  static GammaPrior gamma(double shape, double rate) {
    return new GammaPrior(shape, rate);
  }

  static BetaPrior beta(double alpha, double beta) {
    return new BetaPrior(alpha, beta);
  }

  static NormalPrior normal(double mean, double deviation) {
    return new NormalPrior(mean, deviation);
  }

  static Prior none() {
    return new NoPrior();
  }

  Support support();

  /** Returns the family of the posterior that an estimator fits under this prior. */
  PosteriorFamily family(BatchEstimator estimator);

  /** A rate of zero stands for the factor z^(shape - 1) alone, and the model supplies the rest. */
  record GammaPrior(double shape, double rate) implements Prior {
    @Override
    public Support support() {
      return Support.POSITIVE;
    }

    @Override
    public PositiveFamily family(BatchEstimator estimator) {
      return new UnitGammaPrior(List.of(this), 1).family(estimator);
    }

    public double mean() {
      return shape / rate;
    }

    float logNormalizer() {
      return (float) (rate == 0 ? 0 : shape * Math.log(rate) - SpecialFunctions.logGamma(shape));
    }
  }

  /**
   * A gamma prior for each unit of a layer. The units take turns, each for {@code run} elements: 1
   * for the factors of a local latent, and the width for the groups of a global one.
   */
  record UnitGammaPrior(List<GammaPrior> units, int run) implements Prior {
    @Override
    public Support support() {
      return Support.POSITIVE;
    }

    @Override
    public PositiveFamily family(BatchEstimator estimator) {
      return estimator.transformsNormals()
          ? new LogNormalFamily(this, estimator)
          : new GammaFamily(this, estimator);
    }
  }

  /** Its density is in proportion to z^(alpha - 1) (1 - z)^(beta - 1). */
  record BetaPrior(double alpha, double beta) implements Prior {
    @Override
    public Support support() {
      return Support.UNIT;
    }

    @Override
    public UnitFamily family(BatchEstimator estimator) {
      return estimator.transformsNormals()
          ? new LogitNormalFamily(this, estimator)
          : new BetaFamily(this, estimator);
    }

    float logNormalizer() {
      return (float)
          (SpecialFunctions.logGamma(alpha + beta)
              - SpecialFunctions.logGamma(alpha)
              - SpecialFunctions.logGamma(beta));
    }
  }

  /** Its posterior is a reparameterized normal, whatever the estimator. */
  record NormalPrior(double mean, double deviation) implements Prior {
    @Override
    public Support support() {
      return Support.REAL;
    }

    @Override
    public PosteriorFamily family(BatchEstimator estimator) {
      return new NormalFamily(this, estimator);
    }

    float logNormalizer() {
      return (float) (-0.5 * Math.log(2 * Math.PI * deviation * deviation));
    }
  }

  /** For a point estimate. */
  record NoPrior() implements Prior {
    @Override
    public Support support() {
      return Support.POINT;
    }

    @Override
    public PosteriorFamily family(BatchEstimator estimator) {
      return new PointFamily();
    }
  }
}
