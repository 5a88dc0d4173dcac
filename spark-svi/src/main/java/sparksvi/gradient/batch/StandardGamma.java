package sparksvi.gradient.batch;

import sparksvi.math.ArraySampler;
import sparksvi.math.Kernels;
import sparksvi.math.Tiles;

/** An estimator's draws g ~ Gamma(shape, 1), from which gammas and betas are both assembled. */
abstract class StandardGamma {
  /** log(g / (shape + 2/3)). */
  final float[] logRatio = Tiles.tile();

  /** Its exponential. */
  final float[] ratio = Tiles.tile();

  /** d log g / d log shape. */
  final float[] velocity = Tiles.tile();

  /** The correction for log shape. */
  final float[] correction = Tiles.tile();

  final Kernels kernels;
  final ArraySampler sampler;

  StandardGamma(Kernels kernels) {
    this.kernels = kernels;
    sampler = new ArraySampler(kernels);
  }

  abstract void draw(long key, int[] positions, float[] shape, int n);

  /** Whether draws are held still as the parameters move, as the score function holds them. */
  boolean isStill() {
    return false;
  }

  /** Draws alone, with a velocity of zero. */
  static final class Still extends StandardGamma {
    Still(Kernels kernels) {
      super(kernels);
    }

    @Override
    void draw(long key, int[] positions, float[] shape, int n) {
      sampler.logGammaRatio(key, positions, shape, logRatio, n);
    }
  }
}
