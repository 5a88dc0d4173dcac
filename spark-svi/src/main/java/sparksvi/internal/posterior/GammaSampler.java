package sparksvi.internal.posterior;

import static sparksvi.internal.kernel.ArraySampler.SHAPE_OFFSET;

import java.util.Arrays;
import sparksvi.internal.estimator.StandardGamma;
import sparksvi.math.RandomStream;

/** A gamma draw: a standard one, times mean / shape. */
public final class GammaSampler implements BatchSampler {
  private final StandardGamma gamma;
  private final boolean corrected;

  public GammaSampler(StandardGamma gamma, boolean corrected) {
    this.gamma = gamma;
    this.corrected = corrected;
  }

  @Override
  public void draw(Tile tile, long key, int index) {
    int n = tile.size;
    float[] shape = tile.parameters[0];
    float[] mean = tile.parameters[1];
    float[] value = tile.value;
    float[] ratio = gamma.ratio;
    gamma.draw(RandomStream.key(key, index), tile.positions, shape, n);
    for (int i = 0; i < n; i++) {
      value[i] = ratio[i] * (1 + SHAPE_OFFSET / shape[i]) * mean[i] + POSITIVE_FLOOR;
    }
    if (gamma.isStill()) {
      score(tile);
      return;
    }
    float[] logVelocity = gamma.velocity;
    float[] velocity = tile.velocity[0];
    for (int i = 0; i < n; i++) {
      velocity[i] = value[i] * (logVelocity[i] - 1);
    }
    System.arraycopy(value, 0, tile.velocity[1], 0, n);
    if (corrected) {
      System.arraycopy(gamma.correction, 0, tile.correction[0], 0, n);
      Arrays.fill(tile.correction[1], 0);
    }
  }

  private void score(Tile tile) {
    int n = tile.size;
    float[] shape = tile.parameters[0];
    float[] ratio = gamma.ratio;
    float[] standardScore = gamma.correction;
    float[] byShape = tile.correction[0];
    float[] byMean = tile.correction[1];
    for (int i = 0; i < n; i++) {
      byMean[i] = shape[i] * (ratio[i] - 1) + SHAPE_OFFSET * ratio[i];
      byShape[i] = standardScore[i] - byMean[i];
    }
    Arrays.fill(tile.velocity[0], 0);
    Arrays.fill(tile.velocity[1], 0);
  }
}
