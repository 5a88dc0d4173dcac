package sparksvi.internal.family;

import static sparksvi.internal.kernel.ArraySampler.SHAPE_OFFSET;

import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Tiles;

/**
 * The two estimators that work from log g less its mean. G-REP moves each draw so as to keep that
 * gap in standard deviations. The score function does not move it at all.
 */
final class StandardizedGamma extends StandardGamma {
  /** log g - digamma(shape). */
  private final float[] centred = Tiles.tile();

  /** shape trigamma(shape). */
  private final float[] scaledTrigamma = Tiles.tile();

  /** -shape^2 tetragamma(shape). */
  private final float[] scaledTetragamma = Tiles.tile();

  private final boolean moves;
  private final ArrayFunctions functions = new ArrayFunctions(kernels);
  private final float[] scratch = Tiles.tile();

  StandardizedGamma(boolean moves) {
    this.moves = moves;
  }

  @Override
  void draw(long key, int[] positions, float[] shape, int n) {
    super.draw(key, positions, shape, n);
    kernels.exp(logRatio, ratio, n);
    for (int i = 0; i < n; i++) {
      scratch[i] = SHAPE_OFFSET / shape[i];
    }
    functions.log1p(scratch, centred, n);
    functions.digammaExcess(shape, scratch, n);
    for (int i = 0; i < n; i++) {
      centred[i] += logRatio[i] - scratch[i];
      correction[i] = shape[i] * centred[i];
    }
    if (moves) {
      standardize(shape, n);
    }
  }

  private void standardize(float[] shape, int n) {
    kernels.trigammaExcess(shape, scaledTrigamma, n);
    functions.scaledTetragamma(shape, scaledTetragamma, n);
    float[] stretch = scratch; // d log deviation / d log shape
    for (int i = 0; i < n; i++) {
      scaledTrigamma[i] = 1 + scaledTrigamma[i] / shape[i];
      stretch[i] = -0.5f * scaledTetragamma[i] / scaledTrigamma[i];
    }
    for (int i = 0; i < n; i++) {
      velocity[i] = centred[i] * stretch[i] + scaledTrigamma[i];
    }
    for (int i = 0; i < n; i++) {
      float gap = shape[i] * (1 - ratio[i]) - SHAPE_OFFSET * ratio[i];
      correction[i] += gap * velocity[i] + stretch[i];
    }
  }
}
