package sparksvi.internal.family;

import sparksvi.gradient.AntitheticSampler;
import sparksvi.gradient.MomentSampler;
import sparksvi.internal.kernel.ArraySampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.math.RandomStream;

/** An estimator's standard normal draws, from which every normal family makes its own. */
public final class StandardNormal {
  private static final AntitheticSampler ANTITHETIC =
      AntitheticSampler.exact(MomentSampler.MARSAGLIA);

  private final ArraySampler sampler;
  private final float[][] antitheticNoise;
  private final float[] noise = Tiles.tile();

  /** With {@code antitheticDraws} zero, draws are independent. */
  StandardNormal(int antitheticDraws, Kernels kernels) {
    sampler = new ArraySampler(kernels);
    antitheticNoise = new float[antitheticDraws][Tiles.SIZE];
  }

  /**
   * Returns a tile of draws, which the caller may overwrite.
   *
   * @param index which of a step's draws this is; a tile's draws are made in turn, from 0
   */
  public float[] draw(long key, int index, int[] positions, int n) {
    if (antitheticNoise.length == 0) {
      sampler.normal(RandomStream.key(key, index), positions, noise, n);
    } else {
      if (index == 0) {
        drawAntithetic(key, positions, n);
      }
      System.arraycopy(antitheticNoise[index], 0, noise, 0, n);
    }
    return noise;
  }

  private void drawAntithetic(long key, int[] positions, int n) {
    double[] draws = new double[antitheticNoise.length];
    for (int i = 0; i < n; i++) {
      ANTITHETIC.fill(RandomStream.of(key, positions[i]), draws, 0, draws.length);
      for (int index = 0; index < draws.length; index++) {
        antitheticNoise[index][i] = (float) draws[index];
      }
    }
  }
}
