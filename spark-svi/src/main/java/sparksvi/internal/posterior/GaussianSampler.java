package sparksvi.internal.posterior;

import java.util.Arrays;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.gradient.MomentSampler;
import sparksvi.internal.kernel.ArraySampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.math.RandomStream;

/** ADVI: shifts and scales a standard normal draw, over a latent, its log or its logit. */
public final class GaussianSampler implements BatchSampler {
  private static final AntitheticSampler ANTITHETIC =
      AntitheticSampler.exact(MomentSampler.MARSAGLIA);

  private final Support support;
  private final Kernels kernels;
  private final ArraySampler sampler;
  private final float[][] antitheticNoise;
  private final float[] noise = Tiles.tile();

  /** With {@code antitheticDraws} zero, draws are independent. */
  public GaussianSampler(Support support, int antitheticDraws, Kernels kernels) {
    this.support = support;
    this.kernels = kernels;
    sampler = new ArraySampler(kernels);
    antitheticNoise = new float[antitheticDraws][Tiles.SIZE];
  }

  @Override
  public void draw(Tile tile, long key, int index) {
    if (antitheticNoise.length == 0) {
      sampler.normal(RandomStream.key(key, index), tile.positions, noise, tile.size);
    } else {
      if (index == 0) {
        drawAntithetic(tile, key);
      }
      System.arraycopy(antitheticNoise[index], 0, noise, 0, tile.size);
    }
    switch (support) {
      case POSITIVE -> logNormal(tile);
      case UNIT -> logitNormal(tile);
      default -> normal(tile);
    }
  }

  private void drawAntithetic(Tile tile, long key) {
    double[] draws = new double[antitheticNoise.length];
    for (int i = 0; i < tile.size; i++) {
      ANTITHETIC.fill(RandomStream.of(key, tile.positions[i]), draws, 0, draws.length);
      for (int index = 0; index < draws.length; index++) {
        antitheticNoise[index][i] = (float) draws[index];
      }
    }
  }

  private void normal(Tile tile) {
    for (int i = 0; i < tile.size; i++) {
      float spread = noise[i] / (float) Math.sqrt(tile.parameters[0][i]);
      tile.value[i] = tile.parameters[1][i] + spread;
      tile.velocity[0][i] = -0.5f * spread;
    }
    Arrays.fill(tile.velocity[1], 1);
  }

  private void logNormal(Tile tile) {
    int n = tile.size;
    float[] precision = tile.parameters[0];
    float[] mean = tile.parameters[1];
    float[] value = tile.value;
    float[] velocity = tile.velocity[0];
    for (int i = 0; i < n; i++) {
      float variance = 1 / precision[i];
      float spread = noise[i] * (float) Math.sqrt(variance);
      value[i] = spread - 0.5f * variance;
      velocity[i] = 0.5f * (variance - spread);
    }
    kernels.exp(value, value, n);
    for (int i = 0; i < n; i++) {
      value[i] = value[i] * mean[i] + POSITIVE_FLOOR;
      velocity[i] *= value[i];
    }
    System.arraycopy(value, 0, tile.velocity[1], 0, n);
  }

  private void logitNormal(Tile tile) {
    int n = tile.size;
    float[] alpha = tile.parameters[0];
    float[] beta = tile.parameters[1];
    float[] logit = tile.value;
    float[] byAlpha = tile.velocity[0];
    float[] byBeta = tile.velocity[1];
    for (int i = 0; i < n; i++) {
      logit[i] = alpha[i] / beta[i];
      noise[i] *= (float) Math.sqrt(1 / alpha[i] + 1 / beta[i]);
    }
    kernels.log(logit, logit, n);
    for (int i = 0; i < n; i++) {
      float shrink = 0.5f * noise[i] / (alpha[i] + beta[i]);
      logit[i] += noise[i];
      byAlpha[i] = 1 - shrink * beta[i];
      byBeta[i] = -1 - shrink * alpha[i];
    }
  }
}
