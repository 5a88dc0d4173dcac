package sparksvi.internal.posterior;

import static sparksvi.internal.kernel.ArraySampler.SHAPE_OFFSET;

import sparksvi.internal.estimator.StandardGamma;
import sparksvi.internal.kernel.Kernels;
import sparksvi.math.RandomStream;

/** A beta draw's logit: the difference of the logs of two gamma draws. */
public final class BetaSampler implements BatchSampler {
  private final StandardGamma gamma;
  private final boolean corrected;
  private final Kernels kernels;

  public BetaSampler(StandardGamma gamma, boolean corrected, Kernels kernels) {
    this.gamma = gamma;
    this.corrected = corrected;
    this.kernels = kernels;
  }

  @Override
  public void draw(Tile tile, long key, int index) {
    int n = tile.size;
    float[] alpha = tile.parameters[0];
    float[] beta = tile.parameters[1];
    float[] logit = tile.value;
    for (int i = 0; i < n; i++) {
      logit[i] = (alpha[i] + SHAPE_OFFSET) / (beta[i] + SHAPE_OFFSET);
    }
    kernels.log(logit, logit, n);
    for (int side = 0; side < 2; side++) {
      gamma.draw(RandomStream.key(key, index, side), tile.positions, tile.parameters[side], n);
      float sign = side == 0 ? 1 : -1;
      float[] logRatio = gamma.logRatio;
      float[] logVelocity = gamma.velocity;
      float[] velocity = tile.velocity[side];
      for (int i = 0; i < n; i++) {
        logit[i] += sign * logRatio[i];
        velocity[i] = sign * logVelocity[i];
      }
      if (corrected) {
        System.arraycopy(gamma.correction, 0, tile.correction[side], 0, n);
      }
    }
  }
}
