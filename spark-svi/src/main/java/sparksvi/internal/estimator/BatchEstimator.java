package sparksvi.internal.estimator;

import java.io.Serializable;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.posterior.BatchSampler;
import sparksvi.internal.posterior.BetaSampler;
import sparksvi.internal.posterior.GammaSampler;
import sparksvi.internal.posterior.GaussianSampler;
import sparksvi.internal.posterior.PointSampler;
import sparksvi.internal.posterior.StandardizedBetaSampler;
import sparksvi.internal.posterior.Support;

/**
 * A choice of gradient estimator. Real latents are always reparameterized normals.
 *
 * @param draws draws averaged in each step
 * @param augmentation RSVI's shape augmentation, B in its paper
 * @param rsviCorrection whether RSVI keeps its correction term, without which it is slightly biased
 * @param antithetic whether ADVI's draws come in antithetic halves
 */
public record BatchEstimator(
    EstimatorKind kind, int draws, int augmentation, boolean rsviCorrection, boolean antithetic)
    implements Serializable {

  /** The estimators, named as the {@code estimator} Param names them. */
  public enum EstimatorKind {
    PATHWISE,
    RSVI,
    GREP,
    BBVI,
    ADVI
  }

  public static BatchEstimator of(EstimatorKind kind, int draws) {
    return new BatchEstimator(kind, draws, 4, true, false);
  }

  /** Whether the posteriors are transformed normals rather than gammas and betas. */
  public boolean isGaussian() {
    return kind == EstimatorKind.ADVI;
  }

  /** Whether the estimate needs the log joint's value as well as its gradient. */
  public boolean hasCorrection(Support support) {
    return (support == Support.POSITIVE || support == Support.UNIT)
        && (kind == EstimatorKind.GREP
            || kind == EstimatorKind.BBVI
            || (kind == EstimatorKind.RSVI && rsviCorrection));
  }

  /** Returns the cheapest good estimator over the same families, with one draw. */
  public BatchEstimator plain() {
    return of(isGaussian() ? EstimatorKind.ADVI : EstimatorKind.PATHWISE, 1);
  }

  public BatchSampler sampler(Support support, Kernels kernels) {
    if (support == Support.POINT) {
      return new PointSampler();
    }
    if (support == Support.REAL || isGaussian()) {
      return new GaussianSampler(support, antithetic ? draws : 0, kernels);
    }
    if (support == Support.POSITIVE) {
      return new GammaSampler(standardGamma(kernels), hasCorrection(support));
    }
    return kind == EstimatorKind.GREP || kind == EstimatorKind.BBVI
        ? new StandardizedBetaSampler(kind == EstimatorKind.GREP, kernels)
        : new BetaSampler(standardGamma(kernels), hasCorrection(support), kernels);
  }

  private StandardGamma standardGamma(Kernels kernels) {
    return switch (kind) {
      case RSVI -> new RejectionGamma(augmentation, kernels);
      case GREP, BBVI -> new StandardizedGamma(kind == EstimatorKind.GREP, kernels);
      default -> new PathwiseGamma(kernels);
    };
  }
}
