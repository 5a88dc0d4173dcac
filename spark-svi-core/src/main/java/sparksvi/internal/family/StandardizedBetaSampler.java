package sparksvi.internal.family;

import static sparksvi.internal.family.UnitFamily.ALPHA;
import static sparksvi.internal.family.UnitFamily.BETA;

import sparksvi.internal.family.BetaFamily.BetaSampler;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * The score function and unbiased G-REP for a beta, which are functions of the draw itself and not
 * of the two gammas behind it. G-REP standardizes the logit.
 */
final class StandardizedBetaSampler implements TileSampler {
  private final boolean moves;
  private final Kernels kernels = Kernels.best();
  private final ArrayFunctions functions = new ArrayFunctions(kernels);
  private final BetaSampler draws = new BetaSampler(new StandardGamma(), false);
  private final float[][] meanLog = {Tiles.tile(), Tiles.tile()};
  private final float[][] trigamma = {Tiles.tile(), Tiles.tile()};
  private final float[] total = Tiles.tile();
  private final float[] totalExcess = Tiles.tile();
  private final float[] first = Tiles.tile();
  private final float[] second = Tiles.tile();

  StandardizedBetaSampler(boolean moves) {
    this.moves = moves;
  }

  @Override
  public void draw(Tile tile, long key, int index) {
    int n = tile.size;
    draws.draw(tile, key, index);
    float[] alpha = tile.parameters[ALPHA];
    float[] beta = tile.parameters[BETA];
    for (int i = 0; i < n; i++) {
      total[i] = alpha[i] + beta[i];
    }
    functions.digammaExcess(total, totalExcess, n);
    score(tile, ALPHA, 1);
    score(tile, BETA, -1);
    if (moves) {
      for (int side = ALPHA; side <= BETA; side++) {
        kernels.trigammaExcess(tile.parameters[side], trigamma[side], n);
        toTrigamma(tile.parameters[side], trigamma[side], n);
      }
      standardize(tile, ALPHA, 1);
      standardize(tile, BETA, -1);
    }
  }

  /** The score for one shape: that shape times log z, or log(1 - z), less its mean. */
  private void score(Tile tile, int side, float sign) {
    int n = tile.size;
    float[] shape = tile.parameters[side];
    float[] logit = tile.value;
    float[] mean = meanLog[side];
    float[] score = tile.correction[side];
    for (int i = 0; i < n; i++) {
      mean[i] = shape[i] / total[i];
      first[i] = -sign * logit[i];
    }
    kernels.log(mean, mean, n);
    functions.softplus(first, score, n);
    functions.digammaExcess(shape, second, n);
    for (int i = 0; i < n; i++) {
      mean[i] += second[i] - totalExcess[i];
      score[i] = -shape[i] * (score[i] + mean[i]);
    }
  }

  private static void toTrigamma(float[] x, float[] excess, int n) {
    for (int i = 0; i < n; i++) {
      excess[i] = (1 + excess[i] / x[i]) / x[i];
    }
  }

  private void standardize(Tile tile, int side, float sign) {
    int n = tile.size;
    float[] shape = tile.parameters[side];
    float[] alpha = tile.parameters[ALPHA];
    float[] logit = tile.value;
    float[] velocity = tile.velocity[side];
    float[] correction = tile.correction[side];
    float[] stretch = first; // d log deviation / d log shape
    float[] z = second;
    functions.scaledTetragamma(shape, stretch, n);
    kernels.sigmoid(logit, z, n);
    for (int i = 0; i < n; i++) {
      stretch[i] *= -0.5f / (shape[i] * (trigamma[ALPHA][i] + trigamma[BETA][i]));
    }
    for (int i = 0; i < n; i++) {
      float centred = logit[i] - meanLog[ALPHA][i] + meanLog[BETA][i];
      velocity[i] = sign * shape[i] * trigamma[side][i] + centred * stretch[i];
    }
    for (int i = 0; i < n; i++) {
      correction[i] += (alpha[i] - total[i] * z[i]) * velocity[i] + stretch[i];
    }
  }
}
