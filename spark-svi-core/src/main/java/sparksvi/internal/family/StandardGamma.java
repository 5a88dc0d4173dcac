package sparksvi.internal.family;

import sparksvi.internal.kernel.ArraySampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/** An estimator's draws g ~ Gamma(shape, 1), from which gammas and betas are both assembled. */
public abstract class StandardGamma {
  /** log(g / (shape + 2/3)). */
  public final float[] logRatio = Tiles.tile();

  /** Its exponential. */
  public final float[] ratio = Tiles.tile();

  /** d log g / d log shape. */
  public final float[] velocity = Tiles.tile();

  /** The correction for log shape. */
  public final float[] correction = Tiles.tile();

  final Kernels kernels;
  final ArraySampler sampler;

  StandardGamma(Kernels kernels) {
    this.kernels = kernels;
    sampler = new ArraySampler(kernels);
  }

  public abstract void draw(long key, int[] positions, float[] shape, int n);

  /** Whether draws are held still as the parameters move, as the score function holds them. */
  public boolean isStill() {
    return false;
  }

  /** Draws alone, with a velocity of zero. */
  public static final class Still extends StandardGamma {
    public Still(Kernels kernels) {
      super(kernels);
    }

    @Override
    public void draw(long key, int[] positions, float[] shape, int n) {
      sampler.logGammaRatio(key, positions, shape, logRatio, n);
    }
  }
}
