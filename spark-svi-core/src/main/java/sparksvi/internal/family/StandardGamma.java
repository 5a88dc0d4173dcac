package sparksvi.internal.family;

import sparksvi.internal.kernel.ArraySampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * Draws g ~ Gamma(shape, 1), from which gammas and betas are both assembled. This class gives only
 * their logarithms, with a velocity of zero. Each estimator extends it.
 */
class StandardGamma {
  /** log(g / (shape + 2/3)). */
  final float[] logRatio = Tiles.tile();

  /** Its exponential. */
  final float[] ratio = Tiles.tile();

  /** d log g / d log shape. */
  final float[] velocity = Tiles.tile();

  /** The correction for log shape. */
  final float[] correction = Tiles.tile();

  final Kernels kernels = Kernels.best();
  final ArraySampler sampler = new ArraySampler(kernels);

  static StandardGamma of(BatchEstimator estimator) {
    return switch (estimator.kind()) {
      case RSVI -> new RejectionGamma(estimator.augmentation());
      case GREP -> new StandardizedGamma(true);
      case BBVI -> new StandardizedGamma(false);
      default -> new PathwiseGamma();
    };
  }

  void draw(long key, int[] positions, float[] shape, int n) {
    sampler.logGammaRatio(key, positions, shape, logRatio, n);
  }

  /** Moves each draw so as to keep its quantile, which leaves no correction. */
  private static final class PathwiseGamma extends StandardGamma {
    @Override
    void draw(long key, int[] positions, float[] shape, int n) {
      super.draw(key, positions, shape, n);
      kernels.exp(logRatio, ratio, n);
      kernels.gammaDerivative(shape, logRatio, ratio, velocity, n);
    }
  }
}
