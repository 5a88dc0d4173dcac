package sparksvi.internal.family;

import sparksvi.internal.kernel.Kernels;

/** Moves each draw so as to keep its quantile, which leaves no correction. */
final class PathwiseGamma extends StandardGamma {
  PathwiseGamma(Kernels kernels) {
    super(kernels);
  }

  @Override
  public void draw(long key, int[] positions, float[] shape, int n) {
    sampler.logGammaRatio(key, positions, shape, logRatio, n);
    kernels.exp(logRatio, ratio, n);
    kernels.gammaDerivative(shape, logRatio, ratio, velocity, n);
  }
}
