package sparksvi.internal.family;

import java.util.function.BiConsumer;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.gradient.MomentSampler;
import sparksvi.internal.kernel.ArraySampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.math.RandomStream;

/** Draws standard normal noise, which each normal family transforms into its own draws. */
final class NormalSampler implements TileSampler {
  private static final AntitheticSampler ANTITHETIC =
      AntitheticSampler.exact(MomentSampler.MARSAGLIA);

  private final BiConsumer<float[], Tile> transform;
  private final ArraySampler sampler = new ArraySampler(Kernels.best());
  private final float[][] antitheticNoise;
  private final float[] noise = Tiles.tile();

  /** The transform fills a tile's value and velocity from the noise, which it may overwrite. */
  NormalSampler(BatchEstimator estimator, BiConsumer<float[], Tile> transform) {
    this.transform = transform;
    antitheticNoise = new float[estimator.antithetic() ? estimator.draws() : 0][Tiles.SIZE];
  }

  @Override
  public void draw(Tile tile, long key, int index) {
    if (antitheticNoise.length == 0) {
      sampler.normal(RandomStream.key(key, index), tile.positions, noise, tile.size);
    } else {
      if (index == 0) {
        drawAntithetic(key, tile.positions, tile.size);
      }
      System.arraycopy(antitheticNoise[index], 0, noise, 0, tile.size);
    }
    transform.accept(noise, tile);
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
